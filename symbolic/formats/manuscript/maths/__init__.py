"""From a formula as a manuscript prints it to the plain syntax of a paper file."""

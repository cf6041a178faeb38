import warnings

import pytest

from symbolic.formats.paper_file import load


@pytest.fixture
def read(tmp_path):
    """Gives the paper of a manuscript with this text, and the warnings about it as one text."""

    def read(text, suffix=".tex", **options):
        path = tmp_path / f"m{suffix}"
        path.write_text(text, encoding="utf-8")
        with warnings.catch_warnings(record=True, action="always") as caught:
            paper = load(path, **options)
        return paper, "\n".join(str(warning.message) for warning in caught)

    return read

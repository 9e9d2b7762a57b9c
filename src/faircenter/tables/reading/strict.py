"""Strict Open XML workbooks, which differ from the usual ones in their namespaces."""

import io
import re
import zipfile

_STRICT = b"http://purl.oclc.org/ooxml/"
_NAMESPACE = re.compile(rb"""(?<==["'])%b(\w+)/""" % re.escape(_STRICT))
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"


def is_strict(archive: zipfile.ZipFile) -> bool:
    books = (name for name in archive.namelist() if name.endswith("workbook.xml"))
    return any(_STRICT in archive.read(name) for name in books)


def as_transitional(archive: zipfile.ZipFile) -> bytes:
    """The same workbook in the form that openpyxl reads."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as copy:
        for name in archive.namelist():
            content = archive.read(name)
            is_xml = name.endswith((".xml", ".rels"))
            copy.writestr(name, _NAMESPACE.sub(_USUAL, content) if is_xml else content)
    return buffer.getvalue()

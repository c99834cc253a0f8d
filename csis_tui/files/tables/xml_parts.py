"""The XML files inside a zipped workbook, parsed piece by piece so that memory stays small."""

import io
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse


def elements(archive: zipfile.ZipFile, member: str, *names: str) -> Iterator[Element]:
    """Each whole element with one of these names, in any namespace. It is emptied after use."""
    endings = tuple(f"}}{name}" for name in names)
    content = archive.read(member)
    # No spreadsheet declares entities, and they could unpack past any limit.
    if b"<!ENTITY" in content.replace(b"\0", b""):
        raise ValueError("a workbook declares no entities")
    for _, element in iterparse(io.BytesIO(content)):
        if element.tag.endswith(endings):
            yield element
            element.clear()


def attributes(element: Element) -> dict[str, str]:
    """An element's attributes, without their namespaces. The first of a name wins."""
    return {key.rpartition("}")[2]: value for key, value in reversed(element.attrib.items())}

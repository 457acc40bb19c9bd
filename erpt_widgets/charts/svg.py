"""matplotlib's SVG made compact, and made to follow the reader's light or dark theme.

Colours are attributes, which every viewer draws. A style sheet overrides them on a dark screen.
The paper is painted too, so the chart is legible in a viewer that mistakes the theme around it.
"""

import re
from typing import Any

from lxml import etree

from . import theme

_NAMESPACE = "http://www.w3.org/2000/svg"
_LINK = "{http://www.w3.org/1999/xlink}href"
_FONTS = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif"
_PAINTS = ("fill", "stroke")
_ATTRIBUTES = re.compile("fill|stroke|opacity|text-anchor|font-(size|weight|style)")
_LENGTHS = {"d", "x", "y", "width", "height", "transform"}
_NOT_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")


def themed(source: bytes, label: str) -> str:
    """A document that also stands inline in a page, where its style touches only charts."""
    source = source[source.index(b"<svg") :]
    drawn = etree.fromstring(_NOT_XML.sub(b"", source), etree.XMLParser(huge_tree=True))
    etree.strip_elements(drawn, "{*}style", "{*}metadata", etree.Comment)
    root = etree.Element(f"{{{_NAMESPACE}}}svg", nsmap={None: _NAMESPACE})
    box = drawn.get("viewBox")
    width, height = (f"{float(points) / 0.72:.0f}" for points in box.split()[2:])
    root.attrib.update({"class": "erpt-svg", "viewBox": box, "width": width, "height": height})
    root.attrib.update({"role": "img", "aria-label": _NOT_XML.sub(b"", label.encode()).decode()})
    style = etree.SubElement(root, f"{{{_NAMESPACE}}}style")
    defaults = {"fill": "#000000", "stroke-linejoin": "round", "font-family": _FONTS}
    body = etree.SubElement(root, f"{{{_NAMESPACE}}}g", defaults)
    body.extend(drawn)
    for element in body.iterdescendants():
        _compact(element)
    etree.strip_tags(body, "bare")
    etree.cleanup_namespaces(root)
    style.text = _dark_style(body)
    return etree.tostring(root, encoding="unicode")


def _compact(element: Any) -> None:
    kind, attributes = etree.QName(element).localname, element.attrib
    element.tail = None
    if len(element) or kind == "defs":
        element.text = None
    if _LINK in attributes:
        attributes["href"] = attributes.pop(_LINK)
    if kind == "g":
        attributes.pop("id", None)  # these would repeat from chart to chart
        if not attributes:
            element.tag = "bare"
    for name in _LENGTHS.intersection(attributes):
        # Two decimals of a point are enough. A scale needs all of its own.
        if "scale" not in (value := attributes[name]) and "matrix" not in value:
            value = re.sub(r"(\.\d\d)\d+", r"\1", value)
            attributes[name] = " ".join(value.split())
    if attributes.get("transform", "").startswith("rotate(-0 "):
        del attributes["transform"]
    _unpack_style(attributes)
    if kind == "path" and "id" in attributes:
        attributes.pop("stroke", None)  # a marker takes it from each use, which a style can reach


def _unpack_style(attributes: Any) -> None:
    # matplotlib 3.9 writes a font as one property.
    style = re.sub(
        r"font: ([^;]*?)([\d.]+px) ",
        lambda font: (
            "font-style: italic; " * ("italic" in font[1])
            + "".join(f"font-weight: {weight}; " for weight in re.findall(r"\d+", font[1]))
            + f"font-size: {font[2]}; font-family: "
        ),
        attributes.pop("style", ""),
    )
    kept = []
    for declaration in filter(None, style.split("; ")):
        name, _, value = declaration.partition(": ")
        if _ATTRIBUTES.match(name):
            attributes[name] = value
        elif name != "font-family" or "sans-serif" not in value:
            kept.append(declaration)
    if kept:
        attributes["style"] = ";".join(kept)


def _dark_style(body: Any) -> str:
    rules = [".erpt-svg [fill-opacity='0.2']{fill-opacity:.3}"]  # a band is fainter on black
    for paint in _PAINTS:
        for light in sorted(set(body.xpath(f"descendant-or-self::*/@{paint}"))):
            if light.startswith("#") and (dark := theme.in_the_dark(light)) != light:
                dark = f"var(--paper,{dark})" if light == theme.PAPER else dark
                rules.append(f".erpt-svg [{paint}='{light}']{{{paint}:{dark}}}")
    return f"@media screen and (prefers-color-scheme:dark){{{''.join(rules)}}}"

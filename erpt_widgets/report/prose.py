"""Markdown and TeX as HTML that needs no script: mathematics becomes SVG."""

import re
from html import escape
from typing import Any

import ziamath
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

_SIZE = 17  # pixels, which suits the page's text


class _Renderer(IPythonRenderer):
    def block_html(self, html: str) -> str:
        # To embed images, nbconvert parses each block alone, which closes an open <details>.
        return super().block_html(html) if "<img" in html else html

    def link(self, text: str, url: str, title: str | None = None) -> str:
        """A link to a notebook beside this one goes to its report."""
        return super().link(text, re.sub(r"^([^:]*)\.ipynb$", r"\1.html", url), title)

    def block_math(self, body: str) -> str:
        return math_html(body, inline=False)

    def inline_math(self, body: str) -> str:
        return math_html(body, inline=True)

    def latex_environment(self, name: str, body: str) -> str:
        return math_html(rf"\begin{{{name}}}{body}\end{{{name}}}", inline=False)


def markdown_html(source: str, folder: str, attachments: dict[str, Any] | None = None) -> str:
    """Render Markdown, embedding attached images and those in `folder`."""
    renderer = _Renderer(
        escape=False,
        embed_images=True,
        exclude_anchor_links=True,
        path=folder,
        attachments=attachments,
    )
    return f'<div class="erpt-prose">{MarkdownWithMath(renderer).render(source)}</div>'


def math_html(tex: str, *, inline: bool) -> str:
    """TeX as inline SVG. What cannot be typeset is shown as its source."""
    try:
        formula = ziamath.Latex(_supported(tex), size=_SIZE, inline=inline)
        svg, drop = formula.svg(), formula.getyofst()
    except Exception:  # ziamath and its parser raise many unrelated kinds
        return f'<code title="This formula could not be typeset">{escape(tex)}</code>'
    style = f' style="vertical-align:{drop - 1:.1f}px"' if inline else ""
    svg = svg.replace("<svg", f'<svg role="img" aria-label="{escape(tex)}"{style}', 1)
    return svg if inline else f'<span class="erpt-math" style="display:block">{svg}</span>'


def _supported(tex: str) -> str:
    """Rewrite the environments that the parser mangles as ones that it knows."""
    tex = re.sub(r"\\(begin|end)\{equation\*?\}", "", tex)
    return re.sub(
        r"\\(begin|end)\{(aligned|align|split|eqnarray\*?)\}", r"\\\1{align*}", tex
    ).strip()

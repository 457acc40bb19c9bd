"""The brief as HTML."""

from html import escape
from pathlib import Path

from erpt_widgets.charts.chart import Chart

from .brief import CHART_INCHES, Block, Brief

CSS = Path(__file__).with_name("brief.css")


def brief_html(brief: Brief) -> str:
    notice = f" <mark>{escape(brief.notice)}</mark>" * bool(brief.notice)
    return (
        f'<article class="erpt-brief{" erpt-full" * brief.is_full}"><h1>{escape(brief.title)}</h1>'
        f'<p class="erpt-byline">{escape(brief.byline)}{notice}</p>'
        f'<div class="erpt-lead">{_paragraphs(brief.answer)}</div>'
        f"{_pair(brief.charts[:2], 'a')}{brief.table.as_html()}{_blocks(brief.news)}"
        f'<div class="erpt-overleaf">{_pair(brief.charts[2:], "b")}{_blocks(brief.blocks)}'
        f'<p class="erpt-credit"><small>{escape(brief.source)} This file holds the data that were '
        f"used.{notice}</small></p></div></article>"
    )


def _paragraphs(texts: tuple[str, ...]) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts)


def _blocks(blocks: tuple[Block, ...]) -> str:
    return "".join(f"<h2>{escape(title)}</h2>{_paragraphs(texts)}" for title, texts in blocks)


def _pair(charts: tuple[Chart, ...], salt: str) -> str:
    from erpt_widgets.charts.static import themed_svg

    figures = (
        f"<figure><b>{escape(chart.title)}</b><small>{escape(chart.subtitle)}</small>"
        f"{themed_svg(chart, salt=f'{salt}{k}', inches=CHART_INCHES)}</figure>"
        for k, chart in enumerate(charts)
    )
    return f'<div class="erpt-pair">{"".join(figures)}</div>'

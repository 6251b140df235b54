"""Find the dead links in Markdown pages and notebooks."""

import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin

PARSER = MarkdownIt().enable("table").use(dollarmath_plugin, double_inline=True)
HTML_LINK = re.compile(r"""\b(?:href|src)=["']([^"']+)""")


def slug(heading: str) -> str:
    """Name a heading's anchor as code hosts and the book do."""
    return re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")


def parse(page: Path) -> list[Token]:
    if page.suffix != ".ipynb":
        return PARSER.parse(page.read_text(encoding="utf-8"))
    cells = [
        cell for cell in nbformat.read(page, as_version=4).cells if cell.cell_type == "markdown"
    ]
    return [token for cell in cells for token in PARSER.parse(cell.source)]


def anchors(page: Path) -> set[str]:
    tokens = parse(page)
    headings = [
        "".join(part.content for part in tokens[index + 1].children or [])
        for index, token in enumerate(tokens)
        if token.type == "heading_open"
    ]
    # JupyterLab keeps a heading's capitals and punctuation.
    return {text.replace(" ", "-") if page.suffix == ".ipynb" else slug(text) for text in headings}


def links(page: Path) -> Iterator[str]:
    for block in parse(page):
        for token in (block, *(block.children or [])):
            if token.type.startswith("html_"):
                yield from HTML_LINK.findall(token.content)
            elif address := token.attrs.get("href", token.attrs.get("src")):
                yield str(address)


def dead_links(page: Path, within: Path) -> Iterator[str]:
    """Yield each local link to a file or heading that the folder ``within`` does not have."""
    for link in links(page):
        address = urlsplit(link)
        if address.scheme or address.netloc:
            continue
        target = (page.parent / unquote(address.path or page.name)).resolve()
        found = target.exists() and target.is_relative_to(within.resolve())
        if found and address.fragment and target.suffix in (".md", ".ipynb"):
            found = unquote(address.fragment) in anchors(target)
        if not found:
            yield link

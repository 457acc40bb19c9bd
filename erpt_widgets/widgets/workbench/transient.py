"""Widgets that carry data as one-off messages, so that it never enters a notebook's saved state."""

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from erpt_widgets.data.reader.limits import MOST_BYTES


class Uploader(anywidget.AnyWidget):
    """A button. It sends files in pieces, since Jupyter refuses a message of over 10 MB."""

    label, several, most = (
        kind().tag(sync=True) for kind in (traitlets.Unicode, traitlets.Bool, traitlets.Int)
    )
    _esm = """
    export default {
      render({ model, el }) {
        const [button, input] = ["button", "input"].map((tag) => document.createElement(tag));
        Object.assign(input, { type: "file", hidden: true, multiple: model.get("several") });
        button.className = "jupyter-button erpt-upload";
        button.textContent = model.get("label");
        button.onclick = () => input.click();
        input.onchange = async () => {
          const files = [...input.files];
          for (const [k, file] of files.entries()) {
            const [size, step] = [file.size > model.get("most") ? 0 : file.size, 1e6];
            for (let at = 0; at < Math.max(size, 1); at += step) {
              const last = k === files.length - 1 && at + step >= size;
              const piece = await file.slice(at, Math.min(at + step, size)).arrayBuffer();
              model.send({ k, at, last, name: file.name, size: file.size }, undefined, [piece]);
            }
          }
          input.value = "";
        };
        el.append(button, input);
      },
    };
    """

    def __init__(
        self, label: str, receive: Callable[[list[tuple[str, int, bytes]]], None], several: bool
    ) -> None:
        """`receive` gets each file's name, size and bytes. One that is too large has no bytes."""
        super().__init__(label=label, several=several, most=MOST_BYTES)
        files: list[tuple[str, int, bytearray]] = []

        def piece(_: Any, about: dict[str, Any], buffers: list[memoryview]) -> None:
            if not about["at"]:
                files[about["k"] :] = [(str(about["name"]), about["size"], bytearray())]
            files[-1][2].extend(b"".join(buffers))
            if about["last"]:
                whole = [(name, size, bytes(content)) for name, size, content in files]
                files[:] = []
                receive(whole)

        self.on_msg(piece)


class TransientHTML(anywidget.AnyWidget):
    """HTML that each view asks the kernel for."""

    _esm = """
    export default {
      render({ model, el }) {
        model.on("msg:custom", ({ html }) => { el.innerHTML = html; });
        model.send({});
      },
    };
    """

    def __init__(self) -> None:
        super().__init__()
        self.html = ""
        self.on_msg(lambda *_: self.show(self.html))

    def show(self, html: str) -> None:
        self.html = html
        self.send({"html": html})

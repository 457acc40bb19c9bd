"""Handing a file to the browser."""

import anywidget
import pandas as pd


class Downloader(anywidget.AnyWidget):
    """Sends files as one-off messages, so that they never enter widget state or the notebook."""

    _esm = """
    export default {
      initialize({ model }) {
        model.on("msg:custom", ({ name }, buffers) => {
          const link = document.createElement("a");
          link.href = URL.createObjectURL(new Blob(buffers, { type: "application/octet-stream" }));
          link.download = name;
          link.click();
          setTimeout(() => URL.revokeObjectURL(link.href), 60000);
        });
      },
      render() {},
    };
    """

    def deliver(self, name: str, content: bytes) -> None:
        self.send({"name": name}, [content])


def csv_bytes(frame: pd.DataFrame, notice: str) -> bytes:
    """A CSV file that Excel opens as UTF-8, and in which no name can run as a formula."""

    def inert(value: object) -> object:
        risky = isinstance(value, str) and value.lstrip(" ").startswith(tuple("=+-@\t\r"))
        return f"'{value}" if risky else value

    if frame.index.name or not isinstance(frame.index, pd.RangeIndex):
        name = frame.index.name or "period"
        frame = frame.reset_index(names=name, allow_duplicates=True)
    frame = frame.astype(object).map(inert).rename(columns=inert)
    if notice:
        frame.insert(frame.shape[1], "notice", inert(notice), allow_duplicates=True)
    return frame.to_csv(index=False).encode("utf-8-sig")

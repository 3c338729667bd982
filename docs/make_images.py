"""Draw the gallery's pictures again, by running the code that gallery.md shows.

    python docs/make_images.py [FOLDER]

The picture of the HTML page needs playwright and Chromium, and is left as it is without them.
"""

import os
import re
import shutil
import sys
from contextlib import chdir
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image, ImageChops, ImageOps

DOCS = Path(__file__).resolve().parent
LARGEST = (1500, 760)


def run_gallery():
    text = (DOCS / "gallery.md").read_text(encoding="utf-8")
    exec("\n".join(re.findall(r"^```py\n(.*?)^```", text, re.MULTILINE | re.DOTALL)), {})


def photograph(page, step):
    names = ("chromium", "chromium-browser", "google-chrome")
    chromium = next(filter(None, map(shutil.which, names)), None)
    if chromium is None or find_spec("playwright") is None:
        print(f"left out {page.stem}.png: it needs playwright and Chromium")
        return
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        root = hasattr(os, "geteuid") and os.geteuid() == 0
        browser = playwright.chromium.launch(executable_path=chromium, chromium_sandbox=not root)
        tab = browser.new_page(viewport={"width": 1200, "height": 790}, offline=True)
        tab.goto(page.as_uri())
        tab.click(f"#steps button >> nth={step - 1}")
        tab.screenshot(path=page.with_suffix(".png"))
        browser.close()


def shrink(source, target):
    """Trim the margins, and use a palette: that makes the file about a third of the size."""
    image = Image.open(source).convert("RGB")
    image = image.crop(ImageChops.invert(image).getbbox())
    image.thumbnail(LARGEST, Image.Resampling.LANCZOS)
    image = ImageOps.expand(image, 12, "white")
    palette = image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=3, dither=Image.Dither.NONE)
    palette.putpalette([255 if level > 250 else level for level in palette.getpalette()])
    palette.save(target, optimize=True)


def main(folder):
    folder.mkdir(exist_ok=True)
    with TemporaryDirectory() as scratch, chdir(scratch):
        run_gallery()
        photograph(Path("explain.html").resolve(), step=5)
        for picture in sorted(Path().glob("*.png")):
            shrink(picture, folder / picture.name)
            print(folder / picture.name)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else DOCS / "images")

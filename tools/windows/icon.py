"""Writes sigman.ico from the window's own icon: python -m tools.windows.icon"""

from pathlib import Path

from PIL import Image
from PyQt5.QtGui import QImage

from sigman.gui.app import application
from sigman.gui.theme import application_icon

_SIDES = (16, 24, 32, 48, 64, 128)

if __name__ == "__main__":
    application()
    drawn = application_icon().pixmap(max(_SIDES)).toImage().convertToFormat(QImage.Format_RGBA8888)
    pixels = drawn.constBits().asstring(drawn.sizeInBytes())
    picture = Image.frombytes("RGBA", (drawn.width(), drawn.height()), pixels)
    picture.save(Path(__file__).with_name("sigman.ico"), sizes=[(side, side) for side in _SIDES])

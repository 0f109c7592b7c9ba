"""Shows long sheets of paper, and draws its whole window anew for each step, as browsers do.

    paper.py roll           text that moves 12 pixels 60 times a second, with the frame's number in a row of squares
    paper.py SHEET...       the first sheet, beside a header, a side bar and a scroll bar

The wheel scrolls either way. Tab shows the next sheet, m opens and closes a menu, and g grabs the X server or lets it
go. After each change, /tmp/shown counts the events so far.
"""

import ctypes as c
import math
import os
import random
import sys
import textwrap
import time
import zlib

X, XFT = c.CDLL("libX11.so.6"), c.CDLL("libXft.so.2")
WIDE, LONG, LINE = 2400, 3600, 20
HEADER, SIDE, BAR, NOTCH = 41, 157, 13, 53
KEY, BUTTON, EXPOSE, CONFIGURE = 2, 4, 12, 22


def call(library, name, *values):
    function = getattr(library, name)
    function.restype = c.c_long
    return function(*(c.c_long(value) if isinstance(value, int) else value for value in values))


display = call(X, "XOpenDisplay", 0)
x = lambda name, *values: call(X, "X" + name, display, *values)
root, visual, colours = x("DefaultRootWindow"), x("DefaultVisual", 0), x("DefaultColormap", 0)
pen = x("CreateGC", root, 0, 0)
x("SetGraphicsExposures", pen, 0)
font = call(XFT, "XftFontOpenName", display, 0, b"DejaVu Sans:pixelsize=15")
ink = (c.c_ushort * 8)(0, 0, 0, 0, 0, 0, 0, 0xFFFF)
WORDS = open("/usr/share/common-licenses/GPL-3").read().split()


def fill(target, colour, *box):
    x("SetForeground", pen, colour)
    x("FillRectangle", target, pen, *box)


def write(target, lines, left=8):
    canvas = call(XFT, "XftDrawCreate", display, target, visual, colours)
    for row, line in enumerate(lines):
        call(XFT, "XftDrawStringUtf8", canvas, ink, font, left, LINE * row + 15, line.encode(), len(line))


def put(target, rows, top=0):
    """Each row is bytes: blue, green, red and a fourth."""
    data = c.create_string_buffer(b"".join(rows))
    width = len(rows[0]) // 4
    image = x("CreateImage", visual, 24, 2, 0, data, width, len(rows), 32, 0)
    x("PutImage", target, pen, image, 0, 0, 0, top, width, len(rows))


def text(sheet, first=0):
    write(sheet, textwrap.wrap(" ".join((WORDS * 3)[first:]), 245)[: LONG // LINE])


def repeated(sheet):
    """The same line throughout, but for a pixel here and there."""
    write(sheet, [" ".join(WORDS[:50])] * (LONG // LINE))
    for _ in range(400):
        fill(sheet, 0xFFFFFE, random.randrange(WIDE), random.randrange(LONG), 1, 1)


def stripes(sheet):
    for at in range(0, LONG, 3):
        fill(sheet, 0x2040C0, 0, at, WIDE, 1)
    for at in range(0, WIDE, 4):
        fill(sheet, 0xC04020, at, 0, 1, LONG)


def collisions(sheet):
    """Rows that differ, and yet have the same CRC-32 in every 8 pixels."""
    blank = bytes(32)
    found = []
    basis = {}
    # Sets of bits whose changes to a CRC cancel each other, by Gauss's elimination.
    for bit in (bit for bit in range(256) if bit % 32 < 24):
        change, bits = zlib.crc32((1 << bit).to_bytes(32, "little")) ^ zlib.crc32(blank), 1 << bit
        while change and change.bit_length() in basis:
            other = basis[change.bit_length()]
            change, bits = change ^ other[0], bits ^ other[1]
        if change:
            basis[change.bit_length()] = (change, bits)
        else:
            found.append(bits.to_bytes(32, "little"))
    assert {zlib.crc32(run) for run in found} == {zlib.crc32(blank)}
    put(sheet, [random.choice(found) * (WIDE // 8) for _ in range(LONG)])


def photographs(sheet):
    text(sheet, 900)
    shade = lambda at: int(120 + 80 * math.sin(at / 37) * math.cos(at / 91)) + random.randrange(6)
    line = bytes(part for at in range(4000) for part in (shade(at), shade(2 * at), shade(3 * at), 0))
    for top in range(100, LONG - 300, 700):
        put(sheet, [line[4 * start : 4 * (start + 500)] for start in random.sample(range(3000), 300)], top)


def make(name):
    sheet = x("CreatePixmap", root, WIDE, LONG, 24)
    fill(sheet, 0xFFFFFF, 0, 0, WIDE, LONG)
    kinds = dict(repeated=repeated, stripes=stripes, collisions=collisions, photographs=photographs)
    kinds.get(name, lambda sheet: text(sheet, 2500 if name == "more-text" else 0))(sheet)
    return sheet


random.seed(1)
is_rolling = sys.argv[1] == "roll"
sheets = [make(name) for name in sys.argv[1:]]
window = x("CreateSimpleWindow", root, 0, 0, 800, 600, 0, 0, 0)
x("SetWindowBackgroundPixmap", window, 0)
x("StoreName", window, b"Paper")
x("SelectInput", window, 1 | 4 | 1 << 15 | 1 << 17)
x("MapWindow", window)
frame, side, list_of_items = (x("CreatePixmap", root, *size, 24) for size in [(3840, 2160), (SIDE, 2160), (220, 300)])
fill(side, 0xE8ECF0, 0, 0, SIDE, 2160)
write(side, WORDS[300:400])
fill(list_of_items, 0xF0F0D0, 0, 0, 220, 300)
write(list_of_items, WORDS[500:515])
menu = x("CreateSimpleWindow", root, 190, 70, 220, 300, 1, 0, 0)
x("ChangeWindowAttributes", menu, 1 | 1 << 9, (c.c_long * 14)(list_of_items, *[0] * 10, 1))
width, height, left, top, count, switches = 800, 600, 0, 0, 0, set()


def draw():
    if is_rolling:
        for part in (0, LONG):
            x("CopyArea", sheets[0], frame, pen, 0, 0, width, LONG, 0, part - 12 * count % LONG)
        for bit in range(9):
            fill(frame, 0xFFFFFF * (count >> bit & 1), 64 + 32 * bit, 64, 32, 32)
    else:
        fill(frame, 0xFFFFFF, 0, 0, width, height)
        x("CopyArea", sheets[0], frame, pen, left, top, width, height, SIDE, HEADER)
        x("CopyArea", side, frame, pen, 0, 0, SIDE, height, 0, 0)
        fill(frame, 0x304050, 0, 0, width, HEADER)
        fill(frame, 0xDDDDDD, width - BAR, HEADER, BAR, height)
        fill(frame, 0x777777, width - BAR + 2, HEADER + top * height // LONG, BAR - 4, 90)
    x("CopyArea", frame, window, pen, 0, 0, width, height, 0, 0)
    x("Sync", 0)


def toggle(name, on, off, *values):
    x(off if name in switches else on, *values)
    switches.symmetric_difference_update([name])


def take(event):
    """Returns whether it was the user's."""
    global width, height, left, top
    kind, detail = event[0], event[21]
    if kind == CONFIGURE:
        width, height = event[14], event[15]
    elif kind == BUTTON:
        top = min(max(0, top + NOTCH * {4: -1, 5: 1}.get(detail, 0)), LONG - 600)
        left = min(max(0, left + NOTCH * {6: -1, 7: 1}.get(detail, 0)), WIDE - 600)
    elif kind == KEY:
        key = call(X, "XLookupKeysym", event, 0) & 0xFFFF
        if key == 0xFF09:
            sheets.append(sheets.pop(0))
        elif key == ord("m"):
            toggle("menu", "MapRaised", "UnmapWindow", menu)
        elif key == ord("g"):
            toggle("grab", "GrabServer", "UngrabServer")
    return kind in (KEY, BUTTON)


event, began = (c.c_int * 48)(), time.monotonic()
while True:
    if is_rolling and not x("Pending") & 0xFFFF:
        count = int(60 * (time.monotonic() - began)) + 1
        time.sleep(max(0, began + count / 60 - time.monotonic()))
    else:
        x("NextEvent", event)
        count += take(event)
    draw()
    if not is_rolling:
        with open("/tmp/showing", "w") as file:
            file.write(str(count))
        os.replace("/tmp/showing", "/tmp/shown")

"""Coloured targets for a pointer, which print what is done to them."""
import gi

gi.require_version("Gtk", "3.0")
gi.require_version("Gdk", "3.0")
from gi.repository import Gdk, Gtk


def say(*words):
    print("target:", *words, flush=True)


def paint(widget, colour):
    css = Gtk.CssProvider()
    css.load_from_data(f"* {{ background: {colour}; }}".encode())
    widget.get_style_context().add_provider(css, 800)


def target(colour, x, y, size):
    box = Gtk.EventBox(width_request=size, height_request=size)
    box.add_events(Gdk.EventMask.SCROLL_MASK)
    paint(box, colour)
    board.put(box, x, y)
    return box


def on_press(box, event):
    held = "ctrl" if event.state & Gdk.ModifierType.CONTROL_MASK else "plain"
    say(event.type.value_nick, event.button, held)
    paint(source, "#ff00ff" if event.button == 2 else "#00ff00")


board = Gtk.Fixed()
dot = target("#ff0000", 1003, 611, 9)
dot.connect("button-press-event", on_press)
dot.connect("scroll-event", lambda _, event: say("scroll", event.direction.value_nick))
dot.connect("enter-notify-event", lambda *_: say("enter"))

source = target("#00ff00", 100, 100, 40)
source.drag_source_set(Gdk.ModifierType.BUTTON1_MASK, [], Gdk.DragAction.COPY)
source.drag_source_add_text_targets()
source.connect("drag-data-get", lambda _, __, data, *___: data.set_text("parcel", -1))
goal = target("#0000ff", 700, 300, 40)
goal.drag_dest_set(Gtk.DestDefaults.ALL, [], Gdk.DragAction.COPY)
goal.drag_dest_add_text_targets()
goal.connect("drag-data-received", lambda _, __, x, y, data, *___: say("dropped", data.get_text()))

window = Gtk.Window(title="Targets", child=board)
window.show_all()
Gtk.main()

"""A GTK 4 window with a grey ramp, colours, a moving square, and a patch of about 600 nits."""
import gi

gi.require_versions({"Gdk": "4.0", "Gtk": "4.0"})
from gi.repository import Gdk, GLib, Gtk  # noqa: E402

STYLE = """
window { background: black; }
box box { min-height: 36px; }
#ramp { background: linear-gradient(to right, black, white); }
#colors { background: linear-gradient(to right, #e74040, #40da40, #4040f3, #cba089); }
#square { background: #bcbcbc; margin-right: 220px; animation: move 1.7s linear infinite; }
#light { background: color(rec2100-pq 0.6963 0.6963 0.6963); margin-right: 220px; }
@keyframes move { to { transform: translateX(220px); } }
"""

Gtk.init()
style = Gtk.CssProvider()
style.load_from_string(STYLE)
Gtk.StyleContext.add_provider_for_display(Gdk.Display.get_default(), style,
                                          Gtk.STYLE_PROVIDER_PRIORITY_APPLICATION)
rows = Gtk.Box(orientation=Gtk.Orientation.VERTICAL)
for name in ("ramp", "colors", "square", "light"):
    rows.append(Gtk.Box(name=name))
Gtk.Window(child=rows, decorated=False, default_width=256, default_height=144).present()
GLib.MainLoop().run()

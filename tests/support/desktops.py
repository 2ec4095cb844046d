"""Runs scripts of the test client on the private desktops."""
from support import CLIENT, flags, hdrsink, need

# Maps nothing yet: that takes a present.
TOPLEVEL = ("wayland; wl wl_compositor create_surface surface;"
            "wl xdg_wm_base get_xdg_surface window surface; wl window get_toplevel toplevel;"
            "wl surface commit; wl-await window.configure; wl-window surface;")


def on_desktop(desktop, folder, *program, status=0, env=None, **settings):
    if desktop == "xvfb":
        need("Xvfb")
    return hdrsink("run", "-o", folder, "--overwrite", f"--{desktop}",
                   *flags(**{"size": "320x200", **settings}), "--", *program,
                   status=status, env=env)


def events(desktop, folder, script, **settings):
    """The lines that the client prints. A script that does not present ends `run` with 125."""
    status = 0 if "present" in script else 125
    return on_desktop(desktop, folder, CLIENT, script, status=status,
                      **settings).stdout.splitlines()


def sections(lines):
    """The lines between the client's `say ---`."""
    return [part.split("\n")[:-1] for part in "".join(f"{x}\n" for x in lines).split("---\n")]


def named(lines, *prefixes):
    return [line for line in lines if line.startswith(prefixes)]

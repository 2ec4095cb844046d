/* Keeps the frame and the view in the address, so that it can be shared and the back button works.
 * Another frame or mode is a new entry of the history; zoom, place and exposure amend the last. */

const ADDRESS_DELAY_MS = 200;

/** What is as it starts out is left out.
 * @param {Frame | undefined} frame @param {View} view */
function hashOf(frame, view) {
    /** @param {number} value */
    const rounded = (value) => Math.round(value * 10) / 10;
    const fields = Object.entries({
        frame: frame && encodeURIComponent(frame.name).replace(/%2F/g, "/"),
        view: view.mode !== "side" && view.mode,
        side: view.mode === "flip" && view.flipped,
        wipe: view.mode === "wipe" && String(rounded(view.wipe)),
        zoom: view.zoom,
        at: view.zoom && `${rounded(view.centre.x)},${rounded(view.centre.y)}`,
        exposure: view.exposure,
        colour: view.falseColor && "false",
    });
    return `#${fields.filter(([, value]) => value).map((field) => field.join("=")).join("&")}`;
}

/** Takes whatever makes sense of it.
 * @param {URLSearchParams} fields @returns {View} */
function viewOf(fields) {
    /** @param {string | null | undefined} text */
    const number = (text, otherwise = 0) =>
        (text && Number.isFinite(Number(text)) ? Number(text) : otherwise);
    const [x, y] = (fields.get("at") || "").split(",");
    const zoom = number(fields.get("zoom"));
    return {
        mode: MODES.find((mode) => mode === fields.get("view")) || "side",
        flipped: fields.get("side") === "golden" ? "golden" : "actual",
        wipe: number(fields.get("wipe"), 50),
        zoom: zoom > 0 ? clamp(zoom, 1 / LARGEST_SCALE, LARGEST_SCALE) : 0,
        centre: { x: number(x), y: number(y) },
        exposure: number(fields.get("exposure")),
        falseColor: fields.get("colour") === "false",
    };
}

class Address {
    /** @param {(name: string | null, view: View) => void} open */
    constructor(open) {
        this.open = open;
        /** What the page shows. The address catches up with it after a delay. */
        this.hash = "";
        this.place = "";
        this.timer = 0;
        this.keyIsHeld = false;
        addEventListener("hashchange", () => this.follow());
        addEventListener("keydown", (event) => { this.keyIsHeld = event.repeat; }, true);
        addEventListener("keyup", () => { this.keyIsHeld = false; }, true);
    }

    /** Shows what the address names. */
    follow() {
        const fields = new URLSearchParams(location.hash.slice(1));
        clearTimeout(this.timer);
        this.timer = 0;
        this.hash = "";
        this.open(fields.get("frame"), viewOf(fields));
    }

    amend() {
        if (this.timer)
            history.replaceState(null, "", this.hash);
        clearTimeout(this.timer);
        this.timer = 0;
    }

    /** Browsers refuse a flood of changes, such as a drag or a held key would make.
     * @param {Frame | undefined} frame @param {View} view */
    note(frame, view) {
        const hash = hashOf(frame, view);
        const place = `${view.mode} ${frame ? frame.name : ""}`;
        const changed = this.hash !== "" && hash !== this.hash;
        if (changed && place !== this.place && !this.keyIsHeld) {
            this.amend();
            history.pushState(null, "", hash);
        } else if (changed && !this.timer) {
            this.timer = setTimeout(() => this.amend(), ADDRESS_DELAY_MS);
        }
        this.hash = hash;
        this.place = place;
    }
}

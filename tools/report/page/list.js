/* The list of frames. Only the rows in sight exist, so its length costs nothing. */

const ROW_HEIGHT = 28;

/** @type {Record<string, (frame: Frame) => number>} */
const rankings = {
    failures: (frame) => Number(hasFailed(frame)),
    /* Frames that could not be measured are the worst of all. */
    worst: (frame) => frame.max_delta_e === null ? Number.MAX_VALUE
        : frame.max_delta_e + (hasFailed(frame) ? 1e6 : 0),
    name: () => 0,
};

/** @param {Frame} frame */
function tagOf(frame) {
    const place = placeOfFrame.get(frame);
    if (!comparing && !frame.error)
        return place ? `${figure(place.sample.peak)} nits` : "";
    if (statusOf(frame) !== "differs")
        return statusOf(frame);
    if (frame.max_delta_e === null)
        return "size";
    return frame.metadata_changed && !frame.pixels_over ? "metadata"
        : `ΔE ${figure(frame.max_delta_e)}`;
}

class FrameList {
    /** @param {(frame: Frame) => void} choose @param {Ticks} ticks */
    constructor(choose, ticks) {
        this.choose = choose;
        this.ticks = ticks;
        this.box = part("list");
        this.filter = byId("filter", HTMLInputElement);
        this.order = byId("order", HTMLSelectElement);
        /** @type {Frame[]} */
        this.frames = [];
        /** @type {Frame | undefined} */
        this.chosen = undefined;
        this.order.hidden = !comparing;
        this.filter.oninput = this.order.onchange = () => this.arrange();
        this.filter.onkeydown = (event) => {
            if (event.key === "Enter" || event.key === "ArrowDown") {
                event.preventDefault();
                this.box.focus();
                this.step(-Infinity);
            }
        };
        this.box.onscroll = () => this.draw();
        this.box.onkeydown = (event) => this.moveByKey(event);
        this.arrange();
    }

    arrange() {
        const wanted = this.filter.value.trim().toLowerCase();
        const rank = rankings[this.order.value];
        this.frames = report.frames
            .filter((frame) =>
                `${frame.name} ${statusOf(frame)} ${tagOf(frame)}`.toLowerCase().includes(wanted))
            .sort((a, b) => rank(b) - rank(a));
        part("rows").style.height = `${this.frames.length * ROW_HEIGHT}px`;
        this.box.scrollTop = 0;
        this.draw();
    }

    /** @param {Frame} frame @param {number} index */
    makeRow(frame, index) {
        const tone = statusOf(frame) || (picturedIndices.has(frame) ? "" : "quiet");
        const row = make("div", "", make("span", "name", make("bdi", "", frame.name)),
            make("span", `tag ${tone}`, tagOf(frame)));
        row.id = `row-${index}`;
        row.title = frame.name;
        row.setAttribute("role", "option");
        row.ariaSelected = String(frame === this.chosen);
        row.ariaPosInSet = String(index + 1);
        row.ariaSetSize = String(this.frames.length);
        row.style.top = `${index * ROW_HEIGHT}px`;
        row.style.height = `${ROW_HEIGHT}px`;
        row.onclick = () => this.choose(frame);
        if (this.ticks.offered.size > 0)
            row.prepend(this.makeTick(frame));
        if (frame === this.chosen)
            this.box.setAttribute("aria-activedescendant", row.id);
        return row;
    }

    /** @param {Frame} frame */
    makeTick(frame) {
        const box = make("input", "");
        box.type = "checkbox";
        box.tabIndex = -1;
        box.ariaLabel = "Accept";
        box.onclick = (event) => event.stopPropagation();
        this.ticks.bind(box, frame);
        return box;
    }

    draw() {
        const first = Math.max(Math.floor(this.box.scrollTop / ROW_HEIGHT) - 10, 0);
        const count = Math.ceil(this.box.clientHeight / ROW_HEIGHT) + 20;
        this.box.removeAttribute("aria-activedescendant");
        part("rows").replaceChildren(...this.frames.slice(first, first + count)
            .map((frame, index) => this.makeRow(frame, first + index)));
    }

    /** Marks a frame and scrolls to it.
     * @param {Frame | undefined} frame */
    mark(frame) {
        this.chosen = frame;
        const top = frame ? this.frames.indexOf(frame) * ROW_HEIGHT : -1;
        if (top >= 0)
            this.box.scrollTop =
                clamp(this.box.scrollTop, top + ROW_HEIGHT - this.box.clientHeight, top);
        this.draw();
    }

    /** @param {number} rows */
    step(rows) {
        const from = this.chosen ? this.frames.indexOf(this.chosen) : -1;
        const frame = this.frames[clamp(from + rows, 0, this.frames.length - 1)];
        if (frame && frame !== this.chosen)
            this.choose(frame);
    }

    /** @param {KeyboardEvent} event */
    moveByKey(event) {
        const page = Math.floor(this.box.clientHeight / ROW_HEIGHT);
        /** @type {Record<string, number | undefined>} */
        const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page,
            End: Infinity, Home: -Infinity };
        const rows = steps[event.key];
        if (rows) {
            event.preventDefault();
            this.step(rows);
        }
    }
}

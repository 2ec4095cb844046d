/* The frames that were ticked, and the command that makes just those golden. */

/** @param {string} word */
const shellWord = (word) => (/^[\w%+,./:=@-]+$/.test(word) ? word
    : `'${word.replace(/'/g, "'\\''")}'`);

/** A golden that cannot be read can be replaced, but such a frame cannot become one.
 * @param {Frame} frame */
const canBeAccepted = (frame) =>
    hasFailed(frame) && !(frame.error && frame.files.actual && !frame.files.actual.format);

class Ticks {
    /** @param {() => void} changed */
    constructor(changed) {
        this.changed = changed;
        this.command = byId("accept-command", HTMLTextAreaElement);
        this.offered = new Set(report.accept ? report.frames.filter(canBeAccepted) : []);
        /** @type {Set<Frame>} */
        this.ticked = new Set();
        part("accept").hidden = this.offered.size === 0;
        part("accept-all").onclick = () => this.set(this.ticked.size > 0 ? [] : this.offered);
        part("accept-copy").onclick = () => this.copy();
        this.command.onfocus = () => this.command.select();
        this.draw();
    }

    /** @param {Iterable<Frame>} frames */
    set(frames) {
        this.ticked = new Set(frames);
        this.draw();
        this.changed();
    }

    /** @param {Frame | undefined} frame */
    toggle(frame) {
        if (!frame || !this.offered.has(frame))
            return;
        if (!this.ticked.delete(frame))
            this.ticked.add(frame);
        this.set(this.ticked);
    }

    /** @param {HTMLInputElement} box @param {Frame} frame */
    bind(box, frame) {
        box.checked = this.ticked.has(frame);
        box.disabled = !this.offered.has(frame);
        box.onchange = () => this.toggle(frame);
    }

    /** A page that came by plain HTTP has no clipboard, and can only select the text. */
    async copy() {
        this.command.select();
        const copied = navigator.clipboard &&
            await navigator.clipboard.writeText(this.command.value).then(() => true, () => false);
        part("accept-copy").textContent = copied ? "Copied" : "Press Ctrl+C";
    }

    draw() {
        const { size } = this.ticked;
        /* Naming thousands of frames would pass the system's limit for a command. */
        const isAll = size === report.frames.filter(hasFailed).length;
        const named = isAll ? [] : report.frames.filter((frame) => this.ticked.has(frame));
        this.command.value =
            [report.accept, ...named.map(({ name }) => shellWord(`--only=${name}`))].join(" ");
        this.command.hidden = part("accept-copy").hidden = size === 0;
        part("accept-copy").textContent = "Copy";
        part("accept-all").textContent = size > 0 ? "Clear" : "Tick all";
        part("accept-count").textContent = size === 0 ? "Tick the frames to accept."
            : `To accept ${size} of ${this.offered.size}:`;
    }
}

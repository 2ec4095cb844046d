/* The chosen frame's pictures. Lengths are in device pixels, so zoom is exact on any screen. */

/** @typedef {Side | "heat"} Layer */

/** @type {Mode[]} */
const MODES = ["side", "wipe", "flip", "heat"];
const LARGEST_SCALE = 64;
const PANE_GAP = 8;
/** In CSS pixels. A narrower canvas has its panes one below the other. */
const LEAST_ROW_WIDTH = 560;

class Viewer {
    /** @param {() => void} changed is told whenever the frame or the view may have changed */
    constructor(changed) {
        this.changed = changed;
        this.canvas = byId("view", HTMLCanvasElement);
        this.wipe = byId("wipe", HTMLInputElement);
        this.exposure = byId("exposure", HTMLInputElement);
        /** @type {Frame | undefined} */
        this.frame = undefined;
        this.pictures = noPictures();
        /** @type {Map<Layer, {key: string, canvas: HTMLCanvasElement}>} */
        this.painted = new Map();
        /** @type {Mode} */
        this.chosenMode = "side";
        /** @type {Side} */
        this.flipped = "actual";
        this.falseColor = false;
        /** Device pixels for each of the image; 0 fits it to its pane. */
        this.zoom = 0;
        this.centre = { x: 0, y: 0 };
        /** The pixel that the readout describes. @type {{x: number, y: number} | undefined} */
        this.probe = undefined;
        /** Takes effect once the frame has loaded.
         * @type {View | undefined} */
        this.restored = undefined;
        this.loading = false;
        this.drawDue = false;
        this.canvas.hidden = true;
        this.listenToControls();
        this.listenToPointer();
    }

    /** @returns {View} */
    get view() {
        return this.restored || { mode: this.chosenMode, flipped: this.flipped,
            wipe: this.wipe.valueAsNumber, zoom: this.zoom, centre: this.centre,
            exposure: this.exposure.valueAsNumber, falseColor: this.falseColor };
    }

    set view(view) {
        this.chosenMode = view.mode;
        this.flipped = view.flipped;
        this.wipe.valueAsNumber = view.wipe;
        this.zoom = view.zoom;
        this.centre = { ...view.centre };
        this.exposure.valueAsNumber = view.exposure;
        this.falseColor = view.falseColor;
    }

    /** Loads one frame at a time, so a held key passes over the rest.
     * @param {Frame} frame */
    async show(frame) {
        this.frame = frame;
        this.canvas.ariaBusy = "true";
        part("loading").hidden = false;
        this.changed();
        if (this.loading)
            return;
        this.loading = true;
        const before = this.pictures;
        let failure = "";
        this.pictures = await loadPictures(frame).catch((error) => {
            failure = `The pictures could not be loaded: ${error.message}`;
            return noPictures();
        });
        this.loading = false;
        this.painted.clear();
        if (before.width !== this.pictures.width || before.height !== this.pictures.height) {
            this.zoom = 0;
            this.probe = undefined;
        }
        if (this.restored && this.frame === frame) {
            this.view = this.restored;
            this.restored = undefined;
        }
        part("view-note").textContent = failure || this.caveat(frame);
        part("view-note").hidden = !part("view-note").textContent;
        this.redraw();
        if (this.frame && this.frame !== frame)
            this.show(this.frame);
    }

    /** @param {Frame} frame */
    caveat(frame) {
        if (picturedIndices.has(frame) || frame.error)
            return "";
        const shown = this.pictures.width ? "This is the browser's own rendering of the files."
            : "The original files are not at hand.";
        return comparing && !hasFailed(frame) ? `${shown} The report carries only failed frames.`
            : `${shown} To carry this frame's pixels, make the report with --pictures all.`;
    }

    /** @param {Side} side */
    light(side) {
        const picture = this.pictures.sides[side];
        return picture instanceof HTMLImageElement ? undefined : picture;
    }

    /** @param {Mode} mode */
    offers(mode) {
        const { sides, heat } = this.pictures;
        return mode === "side" || Boolean(mode === "heat" ? heat : sides.golden && sides.actual);
    }

    get mode() {
        return this.offers(this.chosenMode) ? this.chosenMode : "side";
    }

    /** @returns {Layer[]} */
    get panes() {
        const present = sidesShown.filter((side) => this.pictures.sides[side]);
        if (this.mode === "side")
            return this.pictures.heat ? [...present, "heat"] : present;
        return [this.mode === "heat" ? "heat" : this.mode === "flip" ? this.flipped : "actual"];
    }

    get stacked() {
        return this.panes.length > 1 && this.canvas.clientWidth < LEAST_ROW_WIDTH;
    }

    /** The size of a pane, and where the image lies in it. It also keeps the image in sight. */
    layOut() {
        const { width, height } = this.pictures;
        const gap = Math.round(PANE_GAP * devicePixelRatio);
        const total = Math.round(this.canvas.clientWidth * devicePixelRatio);
        const paneWidth = this.stacked ? total
            : Math.floor((total + gap) / this.panes.length) - gap;
        const tallest = Math.round(Math.max(innerHeight - 310, 200) * devicePixelRatio);
        const room = Math.min(paneWidth / width, tallest / height, LARGEST_SCALE);
        const fit = room > 1 ? Math.floor(room) : room;
        const scale = this.zoom || fit;
        const paneHeight = clamp(Math.round(height * scale), 48, tallest);
        /** @param {number} centre @param {number} size @param {number} pane */
        const confine = (centre, size, pane) => (size * scale <= pane ? size / 2
            : clamp(centre, pane / 2 / scale, size - pane / 2 / scale));
        this.centre = { x: confine(this.centre.x, width, paneWidth),
            y: confine(this.centre.y, height, paneHeight) };
        const pitch = this.stacked ? { x: 0, y: paneHeight + gap } : { x: paneWidth + gap, y: 0 };
        return { total, paneWidth, paneHeight, pitch, fit, scale,
            left: Math.round(paneWidth / 2 - this.centre.x * scale),
            top: Math.round(paneHeight / 2 - this.centre.y * scale) };
    }

    /** @param {Layer} layer @param {number} cell */
    picture(layer, cell) {
        const light = this.light(layer === "heat" ? "actual" : layer);
        if (!light)
            return /** @type {HTMLImageElement} */ (layer !== "heat" && this.pictures.sides[layer]);
        const key = String(layer === "heat" ? cell : this.falseColor || this.exposure.value);
        let painted = this.painted.get(layer);
        if (!painted || painted.key !== key) {
            const heat = layer === "heat" && this.pictures.heat;
            painted = { key, canvas: heat ? paintHeat(heat, light, cell)
                : this.falseColor ? paintFalseColor(light)
                    : paintLight(light, this.pictures, this.exposure.valueAsNumber) };
            this.painted.set(layer, painted);
        }
        return painted.canvas;
    }

    redraw() {
        this.changed();
        if (!this.drawDue)
            requestAnimationFrame(() => this.draw());
        this.drawDue = true;
    }

    draw() {
        this.drawDue = false;
        this.canvas.hidden = this.panes.length === 0;
        this.canvas.ariaBusy = String(this.loading);
        part("loading").hidden = !this.loading;
        this.updateControls();
        if (this.canvas.hidden)
            return;
        const layout = this.layOut();
        part("zoom-fit").textContent = `${Math.round(layout.scale * 100)}%`;
        this.canvas.width = layout.total;
        this.canvas.height = layout.paneHeight + layout.pitch.y * (this.panes.length - 1);
        this.canvas.style.height = `${this.canvas.height / devicePixelRatio}px`;
        this.panes.forEach((layer, index) => this.drawPane(layer, index, layout.paneWidth, layout));
        if (this.mode === "wipe") {
            const edge = Math.round(layout.paneWidth * this.wipe.valueAsNumber / 100);
            this.drawPane("golden", 0, edge, layout);
            this.outline({ x: edge + 1, y: -9, width: -2, height: layout.paneHeight + 18 }, []);
        }
    }

    /**
     * @param {Layer} layer @param {number} index @param {number} width
     * @param {ReturnType<Viewer["layOut"]>} layout
     */
    drawPane(layer, index, width, { paneHeight, pitch, scale, left, top }) {
        const context = contextOf(this.canvas);
        const cell = layer === "heat" ? Math.ceil(1 / scale) : 1;
        const picture = this.picture(layer, cell);
        /** @param {Box} box */
        const placed = (box) => ({
            x: Math.round(left + box.x * scale), y: Math.round(top + box.y * scale),
            width: Math.ceil(box.width * scale), height: Math.ceil(box.height * scale),
        });
        context.save();
        context.translate(index * pitch.x, index * pitch.y);
        context.beginPath();
        context.rect(0, 0, width, paneHeight);
        context.clip();
        context.fillStyle = getComputedStyle(this.canvas).color;
        context.fill();
        context.imageSmoothingEnabled = scale * cell < 1;
        context.imageSmoothingQuality = "high";
        context.drawImage(picture, left, top,
            picture.width * cell * scale, picture.height * cell * scale);
        if (layer === "heat" && this.frame && this.frame.bounding_box && !this.loading) {
            const box = placed(this.frame.bounding_box);
            this.outline({ x: box.x - 4, y: box.y - 4, width: box.width + 8,
                height: box.height + 8 }, [4, 4]);
        }
        if (this.probe && scale >= 8)
            this.outline(placed({ ...this.probe, width: 1, height: 1 }), []);
        context.restore();
    }

    /** White on black just outside a box, to show on any picture.
     * @param {Box} box @param {number[]} dashes */
    outline({ x, y, width, height }, dashes) {
        const context = contextOf(this.canvas);
        context.strokeStyle = "black";
        context.setLineDash([]);
        context.strokeRect(x - 1.5, y - 1.5, width + 3, height + 3);
        context.strokeStyle = "white";
        context.setLineDash(dashes);
        context.strokeRect(x - 0.5, y - 0.5, width + 1, height + 1);
    }

    updateControls() {
        const hasLight = sidesShown.some((side) => this.light(side));
        const stops = this.exposure.valueAsNumber;
        for (const mode of MODES) {
            part(`mode-${mode}`).ariaPressed = String(mode === this.mode);
            part(`mode-${mode}`).toggleAttribute("disabled", !this.offers(mode));
        }
        part("false-color").ariaPressed = String(this.falseColor);
        part("false-color").toggleAttribute("disabled", !hasLight);
        part("worst").toggleAttribute("disabled", !this.frame || !this.frame.worst_pixel);
        part("stops").textContent = `${stops > 0 ? "+" : ""}${stops} EV`;
        this.exposure.disabled = !hasLight || this.falseColor;
        this.wipe.hidden = this.mode !== "wipe";

        const captions = this.mode === "wipe" ? sidesShown : comparing ? this.panes : [];
        part("captions").dataset.mode = this.mode;
        part("captions").classList.toggle("stacked", this.stacked);
        part("captions").replaceChildren(...captions.map((layer) =>
            make("span", "", layer === "heat" ? "ΔE ITP" : sideTitles[layer])));
        const legends = [];
        if (this.falseColor && hasLight && this.mode !== "heat")
            legends.push(makeLegend("Nits", falseColorBands));
        if (this.panes.includes("heat"))
            legends.push(makeLegend("ΔE ITP", heatLegend));
        part("legends").replaceChildren(...legends);
        part("readout").textContent = hasLight ? this.describeProbe() : "";
    }

    describeProbe() {
        if (!this.probe)
            return "Point at a pixel for its light. Drag to move; double-click to zoom.";
        const { x, y } = this.probe;
        const phrases = [`Pixel ${x}, ${y}`];
        for (const side of sidesShown) {
            const light = this.light(side);
            if (light && x < light.width && y < light.height)
                phrases.push(`${comparing ? side : ""} ${nitsText(nitsAt(light, x, y))} nits`);
        }
        if (this.pictures.heat) {
            const code = this.pictures.heat[y * this.pictures.width + x];
            phrases.push(code === HEAT_LEFT_OUT ? "left out" : `ΔE ${figure(deltaEOf(code))}`);
            if (heatBandOf(code) === heatForgiven)
                phrases.push(heatForgiven.label);
        }
        return phrases.join(" · ");
    }

    /** Choosing the flip view again flips it.
     * @param {Mode} mode */
    setMode(mode) {
        if (mode === "flip")
            this.flipped = this.mode === "flip" && this.flipped === "golden" ? "actual" : "golden";
        this.chosenMode = mode;
        this.redraw();
    }

    toggleFalseColor() {
        this.falseColor = !this.falseColor;
        this.redraw();
    }

    /** @param {number} stops */
    expose(stops) {
        this.exposure.valueAsNumber += stops;
        this.redraw();
    }

    /** @param {number} scale */
    setZoom(scale) {
        this.zoom = scale;
        this.redraw();
    }

    /** To the next power of two, keeping the image's point `anchor` where it is.
     * @param {1 | -1} direction */
    stepZoom(direction, anchor = this.centre) {
        if (this.canvas.hidden)
            return;
        const { scale, fit } = this.layOut();
        const octave = direction > 0 ? Math.floor(Math.log2(scale)) : Math.ceil(Math.log2(scale));
        const next = Math.min(2 ** (octave + direction), LARGEST_SCALE);
        this.centre = { x: anchor.x + (this.centre.x - anchor.x) * scale / next,
            y: anchor.y + (this.centre.y - anchor.y) * scale / next };
        this.setZoom(next <= fit && next < 1 ? 0 : next);
    }

    showWorst() {
        const worst = this.frame && this.frame.worst_pixel;
        if (!worst || this.canvas.hidden)
            return;
        this.probe = { x: worst.x, y: worst.y };
        const scale = Math.max(16, this.layOut().scale);
        this.centre = { x: worst.x + 0.5, y: worst.y + 0.5 };
        this.setZoom(scale);
    }

    /** @param {{x: number, y: number}} point */
    setProbe({ x, y }) {
        const inside = x >= 0 && y >= 0 && x < this.pictures.width && y < this.pictures.height;
        this.probe = inside ? { x: Math.floor(x), y: Math.floor(y) } : undefined;
        this.redraw();
    }

    /** Moves the probe by a pixel, or with Shift by many, and the view along with it.
     * @param {KeyboardEvent} event */
    moveByKey(event) {
        const dx = Number(event.key === "ArrowRight") - Number(event.key === "ArrowLeft");
        const dy = Number(event.key === "ArrowDown") - Number(event.key === "ArrowUp");
        if ((!dx && !dy) || event.altKey)
            return;
        event.preventDefault();
        const step = Math.ceil((event.shiftKey ? 160 : 8) / this.layOut().scale);
        const from = this.probe || this.centre;
        this.centre = { x: clamp(Math.floor(from.x) + dx * step, 0, this.pictures.width - 1) + 0.5,
            y: clamp(Math.floor(from.y) + dy * step, 0, this.pictures.height - 1) + 0.5 };
        this.setProbe(this.centre);
    }

    listenToControls() {
        for (const mode of MODES)
            part(`mode-${mode}`).onclick = () => this.setMode(mode);
        part("modes").hidden = part("worst").hidden = !comparing;
        part("zoom-in").onclick = () => this.stepZoom(1);
        part("zoom-out").onclick = () => this.stepZoom(-1);
        part("zoom-fit").onclick = () => this.setZoom(this.zoom ? 0 : 1);
        part("worst").onclick = () => this.showWorst();
        part("false-color").onclick = () => this.toggleFalseColor();
        this.exposure.oninput = this.wipe.oninput = () => this.redraw();
        this.canvas.onkeydown = (event) => this.moveByKey(event);
    }

    /** The point of the image under the pointer.
     * @param {MouseEvent} event */
    pointAt(event) {
        const { pitch, left, top, scale } = this.layOut();
        return { x: (event.offsetX * devicePixelRatio % (pitch.x || Infinity) - left) / scale,
            y: (event.offsetY * devicePixelRatio % (pitch.y || Infinity) - top) / scale };
    }

    /** @param {MouseEvent} event */
    isOnWipe(event) {
        const edge = this.canvas.clientWidth * this.wipe.valueAsNumber / 100;
        return this.mode === "wipe" && (!this.zoom || Math.abs(event.offsetX - edge) < 12);
    }

    listenToPointer() {
        const canvas = this.canvas;
        let wiping = false;
        let last = { x: 0, y: 0 };
        let wheel = 0;
        canvas.onpointerdown = (event) => {
            canvas.setPointerCapture(event.pointerId);
            wiping = this.isOnWipe(event);
            last = { x: event.clientX, y: event.clientY };
        };
        canvas.onpointermove = (event) => {
            const dragging = canvas.hasPointerCapture(event.pointerId);
            const ratio = devicePixelRatio / this.layOut().scale;
            if (dragging && wiping) {
                this.wipe.valueAsNumber = 100 * event.offsetX / canvas.clientWidth;
            } else if (dragging) {
                this.centre.x -= (event.clientX - last.x) * ratio;
                this.centre.y -= (event.clientY - last.y) * ratio;
            }
            last = { x: event.clientX, y: event.clientY };
            canvas.style.cursor = this.isOnWipe(event) ? "ew-resize" : "";
            this.setProbe(this.pointAt(event));
        };
        canvas.ondblclick = (event) => this.stepZoom(event.shiftKey ? -1 : 1, this.pointAt(event));
        canvas.addEventListener("wheel", (event) => {
            if (!event.ctrlKey && !event.metaKey)
                return;
            event.preventDefault();
            /* A pinch comes as many small turns. */
            wheel += event.deltaY;
            if (Math.abs(wheel) >= 40) {
                this.stepZoom(wheel < 0 ? 1 : -1, this.pointAt(event));
                wheel = 0;
            }
        }, { passive: false });
    }
}

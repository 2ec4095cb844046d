/* Measured light against the declared levels, frame by frame, on a logarithmic axis. */

const CHART_MARGIN = { left: 44, right: 12, top: 8, bottom: 38 };

/** @param {string} tag @param {Record<string, string | number>} attributes */
function makeSvg(tag, attributes, text = "") {
    const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes))
        node.setAttribute(name, String(value));
    node.textContent = text;
    return node;
}

/** 0 where it is unknown or senseless.
 * @param {Sample} sample @param {"max_cll" | "max_fall"} key */
function declaredLevel({ declared }, key) {
    const level = declared ? Number(declared[key]) : 0;
    return level > 0 ? level : 0;
}

/** @type {[string, (sample: Sample) => number][]} */
const curves = [
    ["peak declared", (sample) => declaredLevel(sample, "max_cll") || NaN],
    ["average declared", (sample) => declaredLevel(sample, "max_fall") || NaN],
    ["average", (sample) => sample.average],
    ["peak", (sample) => sample.peak],
];

/** The first sample at or after a frame number, or the last one.
 * @param {Sample[]} samples @param {number} number */
const sampleFrom = (samples, number) =>
    samples.find((sample) => sample.number >= number) || samples[samples.length - 1];

/** The axes of one series, for a chart of one size. */
class ChartScale {
    /** @param {Sample[]} samples @param {number} width @param {number} height */
    constructor(samples, width, height) {
        let least = 100;
        let most = 100;
        for (const sample of samples) {
            for (const [, levelOf] of curves) {
                const level = levelOf(sample);
                least = level < least ? level : least;
                most = level > most ? level : most;
            }
        }
        this.low = Math.max(Math.floor(Math.log10(least * 0.95)), -2);
        this.high = Math.log10(Math.min(most, 1e8) * 1.3);
        /* Each frame has a slot, from half a frame before it to half a frame after. */
        this.first = samples[0].number - 0.5;
        this.count = Math.max(samples[samples.length - 1].number + 0.5 - this.first, 1);
        this.left = CHART_MARGIN.left;
        this.right = width - CHART_MARGIN.right;
        this.bottom = height - CHART_MARGIN.bottom;
    }

    /** @param {number} number */
    x(number) {
        const along = clamp((number - this.first) / this.count, 0, 1);
        return Math.round(this.left + along * (this.right - this.left));
    }

    /** @param {number} x */
    numberAt(x) {
        return Math.round(this.first + (x - this.left) / (this.right - this.left) * this.count);
    }

    /** @param {number} nits */
    y(nits) {
        const along = clamp((Math.log10(nits) - this.low) / (this.high - this.low), 0, 1);
        return Math.round(10 * (this.bottom - along * (this.bottom - CHART_MARGIN.top))) / 10;
    }

    axes() {
        const nodes = [];
        const multiples = this.high - this.low < 3.5 ? [1, 2, 5] : [1];
        for (let decade = this.low; decade < this.high; decade++) {
            for (const nits of multiples.map((multiple) => multiple * 10 ** decade)) {
                const y = this.y(nits);
                if (Math.log10(nits) >= this.high)
                    break;
                nodes.push(
                    makeSvg("path", { class: "grid", d: `M${this.left} ${y}H${this.right}` }),
                    makeSvg("text", { x: this.left - 6, y: y + 4, class: "level" }, figure(nits)));
            }
        }
        const least = Math.max(this.count * 60 / Math.max(this.right - this.left, 60), 1);
        const unit = 10 ** Math.floor(Math.log10(least));
        const step = unit * ([1, 2, 5].find((multiple) => multiple * unit >= least) || 10);
        for (let n = Math.ceil(this.first / step) * step; n < this.first + this.count; n += step)
            nodes.push(makeSvg("text", { x: this.x(n), y: this.bottom + 32 }, String(n)));
        return nodes;
    }

    /** Samples that share a column of the screen become its extremes, so no spike is lost.
     * @param {Sample[]} samples @param {(sample: Sample) => number} levelOf
     * @param {number} reach how many frames a value extends to each side */
    curve(samples, levelOf, reach) {
        let path = "";
        let joined = false;
        for (let i = 0; i < samples.length;) {
            const x = this.x(samples[i].number - reach);
            const ys = [];
            for (; i < samples.length && this.x(samples[i].number - reach) === x; i++)
                ys.push(this.y(levelOf(samples[i])));
            const known = ys.filter((y) => !Number.isNaN(y));
            if (known.length > 0)
                path += `${joined ? "L" : "M"}${x} ${Math.min(...known)}V${Math.max(...known)}` +
                    `V${known[known.length - 1]}H${this.x(samples[i - 1].number + reach)}`;
            joined = known.length > 0;
        }
        return path;
    }

    /** @param {number[][]} spans of frame numbers @param {number} y */
    marks(spans, y) {
        return [...new Set(spans.map(([first, last]) => {
            const x = this.x(first - 0.5);
            return `M${x} ${y}H${Math.max(this.x(last + 0.5), x + 2)}`;
        }))].join("");
    }
}

class Chart {
    /** @param {(frame: Frame) => void} choose */
    constructor(choose) {
        this.svg = byId("chart", SVGSVGElement);
        this.picker = byId("series", HTMLSelectElement);
        this.choices = allSeries.filter(({ samples }) => samples.length > 0);
        this.cursor = makeSvg("path", { class: "cursor" });
        /** @type {Sample | undefined} */
        this.chosen = undefined;
        /** @type {ChartScale | undefined} */
        this.scale = undefined;
        part("levels").hidden = this.choices.length === 0;
        part("legend-failed").hidden = !comparing;
        this.picker.hidden = this.choices.length < 2;
        for (const { name } of this.choices)
            this.picker.append(new Option(name || "."));
        this.picker.onchange = () => {
            this.chosen = undefined;
            this.draw();
        };
        this.svg.onpointermove = (event) => this.point(this.sampleAt(event));
        this.svg.onpointerleave = () => this.point(this.chosen);
        this.svg.onclick = (event) => {
            const sample = this.sampleAt(event);
            if (sample && sample.frame)
                choose(sample.frame);
        };
    }

    get series() {
        return this.choices[this.picker.selectedIndex];
    }

    /** @param {MouseEvent} event */
    sampleAt(event) {
        const x = event.clientX - this.svg.getBoundingClientRect().left;
        return this.scale && sampleFrom(this.series.samples, this.scale.numberAt(x));
    }

    /** @param {Frame} frame */
    mark(frame) {
        const place = placeOfFrame.get(frame);
        this.chosen = place && place.sample;
        if (place && place.series !== this.series) {
            this.picker.selectedIndex = this.choices.indexOf(place.series);
            this.draw();
        }
        this.point(this.chosen);
    }

    /** @param {Sample | undefined} sample */
    point(sample) {
        this.cursor.setAttribute("d", sample && this.scale
            ? `M${this.scale.x(sample.number)} ${CHART_MARGIN.top}V${this.scale.bottom + 20}` : "");
        /** @param {Sample} known @param {"max_cll" | "max_fall"} key */
        const level = (known, key) => declaredLevel(known, key) || "unknown";
        part("chart-readout").textContent = !sample ? "" :
            `${sample.frame ? sample.frame.name : `Frame ${sample.number}`}: ` +
            `peak ${figure(sample.peak, 4)}, MaxCLL ${level(sample, "max_cll")} · ` +
            `average ${figure(sample.average, 4)}, MaxFALL ${level(sample, "max_fall")}`;
    }

    draw() {
        if (this.choices.length === 0)
            return;
        const { samples, surface } = this.series;
        const { width, height } = this.svg.getBoundingClientRect();
        const scale = this.scale = new ChartScale(samples, width, height);
        const failed = samples.filter(({ frame }) => frame && hasFailed(frame))
            .map(({ number }) => [number, number]);
        const found = (surface ? surface.findings : [])
            .map((finding) => [finding.first_frame, finding.last_frame]);
        this.svg.replaceChildren(...scale.axes(), this.cursor,
            makeSvg("path", { class: "marks error", d: scale.marks(failed, scale.bottom + 8) }),
            makeSvg("path", { class: "marks warning", d: scale.marks(found, scale.bottom + 15) }),
            ...curves.map(([name, levelOf]) => {
                const steps = name.includes("declared");
                return makeSvg("path", { class: samples.length > 1 || steps ? name : `${name} dots`,
                    d: scale.curve(samples, levelOf, steps ? 0.5 : 0) });
            }));
        const peak = samples.reduce((most, sample) => Math.max(most, sample.peak), 0);
        const count = surface && surface.thinned ? scale.count : samples.length;
        this.svg.ariaLabel = `${counted(count, "frame")}, up to ${figure(peak)} nits`;
        part("origin").textContent = !surface ? "measured from the images" :
            [surface.application, surface.display, surface.renderer,
                surface.thinned && "thinned to its extremes"].filter(Boolean).join(" · ");
        this.point(this.chosen);
    }
}

/* Turns light and Delta E into pictures for an ordinary screen. */

const SRGB_STEPS = 8191;
const srgbCodes = Uint8Array.from({ length: SRGB_STEPS + 1 }, (_, step) => {
    const light = step / SRGB_STEPS;
    return 255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055) + 0.5;
});

/** @type {Band[]} */
const falseColorBands = report.false_color.map(([top, ...color]) =>
    ({ top, color, label: `≤ ${figure(top)}` }));

/** @type {Band} */
const heatWithin = {
    top: 0, color: report.heat.passes, label: report.criteria.exact ? "equal when rounded"
        : `≤ ${figure(report.criteria.max_delta_e)}, passes`,
};
/** @type {Band} */
const heatForgiven = { top: 0, color: report.heat.forgiven, label: "forgiven" };
/** @type {Band} */
const heatLeftOut = { top: 0, color: report.heat.left_out, label: "left out" };
/** @type {Band[]} */
const heatBands = report.heat.bands.map(({ top, color }) =>
    ({ top: top || Infinity, color, label: top ? `≤ ${figure(top)}` : "more" }));
const heatLegend = [
    heatWithin, ...report.criteria.perceptual ? [heatForgiven] : [], ...heatBands, heatLeftOut];

/** @param {number} code */
function heatBandOf(code) {
    if (code & HEAT_OVER)
        return bandOf(heatBands, deltaEOf(code));
    if (code === HEAT_LEFT_OUT)
        return heatLeftOut;
    const { perceptual, max_delta_e: limit } = report.criteria;
    return perceptual && deltaEOf(code) > limit ? heatForgiven : heatWithin;
}

/** @param {HTMLCanvasElement} canvas */
function contextOf(canvas) {
    const context = canvas.getContext("2d");
    if (!context)
        throw new Error("This browser cannot draw a picture of this size.");
    return context;
}

/** @param {ImageData} image */
function canvasOf(image) {
    const canvas = make("canvas", "");
    canvas.width = image.width;
    canvas.height = image.height;
    contextOf(canvas).putImageData(image, 0, 0);
    return canvas;
}

/** An opaque pixel of an ImageData, as one little-endian word.
 * @param {number[]} color */
const wordOf = ([red, green, blue]) => (255 << 24) | (blue << 16) | (green << 8) | red;

/** @param {number} light */
const srgbOf = (light) => srgbCodes[light <= 0 ? 0 : light >= 1 ? SRGB_STEPS
    : (light * SRGB_STEPS + 0.5) | 0];

/**
 * Highlights roll off so that the brighter side's peak just reaches white. Once the exposure has
 * brought that peak below white, the picture is linear.
 * @param {Light} light @param {Pictures} pictures @param {number} stops
 */
function paintLight({ width, height, codes, nits }, pictures, stops) {
    const image = new ImageData(width, height);
    const words = new Int32Array(image.data.buffer);
    const gain = 2 ** stops / pictures.white;
    const [rr, rg, rb, gr, gg, gb, br, bg, bb] = report.to_bt709.map((weight) => weight * gain);
    const peak = pictures.peak * gain;
    const knee = peak > 1.005 ? 0.4 + 0.6 / (peak * peak) : Infinity;
    const shoulder = ((1 - knee) / (peak - knee)) ** 2;
    for (let i = 0; i < words.length; i++) {
        const r = nits[codes[3 * i]], g = nits[codes[3 * i + 1]], b = nits[codes[3 * i + 2]];
        const red = rr * r + rg * g + rb * b;
        const green = gr * r + gg * g + gb * b;
        const blue = br * r + bg * g + bb * b;
        const level = red > green ? (red > blue ? red : blue) : green > blue ? green : blue;
        let scale = 1;
        if (level > knee) {
            const over = (level - knee) / (1 - knee);
            const rise = over * (1 + over * shoulder) / (1 + over);
            scale = (rise < 1 ? knee + (1 - knee) * rise : 1) / level;
        }
        words[i] = (255 << 24) | (srgbOf(blue * scale) << 16) | (srgbOf(green * scale) << 8) |
            srgbOf(red * scale);
    }
    return canvasOf(image);
}

/** @param {Band[]} bands @param {number} value */
const bandOf = (bands, value) => bands.find(({ top }) => value <= top) || bands[bands.length - 1];

/** @param {Light} light */
function paintFalseColor({ width, height, codes, nits }) {
    const image = new ImageData(width, height);
    const words = new Int32Array(image.data.buffer);
    /* 10-bit PQ rounds a level by up to half a per cent. */
    const colors = Int32Array.from(nits, (level) =>
        wordOf(bandOf(falseColorBands, level / 1.005).color));
    for (let i = 0; i < words.length; i++)
        words[i] = colors[Math.max(codes[3 * i], codes[3 * i + 1], codes[3 * i + 2])];
    return canvasOf(image);
}

const heatColors = Int32Array.from({ length: 0x10000 },
    (_, code) => wordOf(heatBandOf(code).color));

/**
 * Each cell of so many pixels a side shows its worst one, so that none is lost when zoomed out.
 * Where nothing changed, a dim picture of the frame shows the way.
 * @param {Uint16Array} heat @param {Light} light @param {number} cell
 */
function paintHeat(heat, { width, height, codes, nits }, cell) {
    const image = new ImageData(Math.ceil(width / cell), Math.ceil(height / cell));
    const words = new Int32Array(image.data.buffer);
    const columns = image.width;
    const worst = new Uint16Array(words.length);
    for (let y = 0; y < height; y++) {
        const row = Math.floor(y / cell) * columns;
        for (let x = 0; x < width; x++) {
            const at = row + ((x / cell) | 0);
            if (heat[y * width + x] > worst[at])
                worst[at] = heat[y * width + x];
        }
    }
    for (let at = 0; at < words.length; at++) {
        const green = codes[3 * cell * (((at / columns) | 0) * width + (at % columns)) + 1];
        const grey = (8 + 72 * green / nits.length) | 0;
        words[at] = worst[at] ? heatColors[worst[at]] : (255 << 24) | (grey * 0x010101);
    }
    return canvasOf(image);
}

/** @param {string} title @param {Band[]} bands */
function makeLegend(title, bands) {
    return make("div", "legend", make("b", "", title), ...bands.map(({ color, label }) => {
        const swatch = make("i", "");
        swatch.style.color = `rgb(${color.join(" ")})`;
        return make("span", "", swatch, label);
    }));
}

/* Loads a frame's pixels, in the format of pictures.c. */

const STEP_BIAS = 128;
const HEAT_LEFT_OUT = 0x7fff;
const HEAT_OVER = 0x8000;

/** @param {number} code */
function deltaEOf(code) {
    const steps = code & ~HEAT_OVER;
    return steps === 0 ? 0 : 2 ** (steps / 1024 - 12);
}

/** The PQ curve of BT.2100.
 * @param {number} signal */
function nitsOfSignal(signal) {
    const root = signal ** (32 / 2523);
    const light = Math.max(root - 3424 / 4096, 0) / (2413 / 128 - (2392 / 128) * root);
    return 10000 * light ** (16384 / 2610);
}

/** @param {string} base64 @param {number} width @param {number} channels */
async function unpack(base64, width, channels) {
    const text = atob(base64);
    const packed = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++)
        packed[i] = text.charCodeAt(i);
    const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate-raw"));
    const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
    const values = new Uint16Array(bytes.length / 2);
    const count = width * channels;
    for (let row = 0; row < values.length; row += count) {
        for (let i = 0; i < count; i++) {
            const step = bytes[2 * row + i] | (bytes[2 * row + count + i] << 8);
            values[row + i] = step - STEP_BIAS + (i < channels ? 0 : values[row + i - channels]);
        }
    }
    return values;
}

/** @param {number} index */
async function fetchPacked(index) {
    const { pictures } = await runScript(`${index}.js`);
    if (!pictures)
        throw new Error(`${report.files_folder}/${index}.js is missing. ` +
            "Keep that folder beside index.html, or reload if the report was written again.");
    return pictures;
}

/** @returns {Pictures} */
const noPictures = () => ({ width: 0, height: 0, sides: {}, peak: 0, white: 0 });

/** @param {PackedPictures} packed */
async function unpackPictures(packed) {
    const pictures = noPictures();
    const nits = Float32Array.from({ length: packed.largest_code + 1 },
        (_, code) => nitsOfSignal(code / packed.largest_code));
    /** @type {Uint16Array | undefined} */
    let base;
    for (const side of sidesShown) {
        const plane = packed[side];
        if (!plane)
            continue;
        const codes = await unpack(plane.data, plane.width, 3);
        let largest = 0;
        for (let i = 0; i < codes.length; i++) {
            if (base)
                codes[i] += base[i];
            if (codes[i] > largest)
                largest = codes[i];
        }
        pictures.sides[side] = { width: plane.width, height: plane.height, codes, nits };
        pictures.peak = Math.max(pictures.peak, nits[largest]);
        pictures.white = plane.white;
        if (packed.heat && !base) {
            base = codes;
            pictures.heat = await unpack(packed.heat, plane.width, 1);
        }
    }
    return pictures;
}

/** @param {Frame} frame */
async function loadOriginals(frame) {
    const pictures = noPictures();
    await Promise.all(sidesShown.map(async (side) => {
        const url = urlOf(frame, side);
        if (!url || frame.error)
            return;
        const image = new Image();
        image.src = url;
        await image.decode().then(() => { pictures.sides[side] = image; }, () => undefined);
    }));
    return pictures;
}

/** @param {Frame} frame */
async function loadPictures(frame) {
    const index = picturedIndices.get(frame);
    const pictures = await (index === undefined ? loadOriginals(frame)
        : fetchPacked(index).then(unpackPictures));
    for (const { width, height } of Object.values(pictures.sides)) {
        pictures.width = Math.max(pictures.width, width);
        pictures.height = Math.max(pictures.height, height);
    }
    return pictures;
}

/** @param {Light} light @param {number} x @param {number} y */
function nitsAt(light, x, y) {
    const at = 3 * (y * light.width + x);
    return Array.from(light.codes.subarray(at, at + 3), (code) => light.nits[code]);
}

// What report.c, surfaces.c, samples.c and pictures.c write, and the shapes that the scripts share.

type Side = "golden" | "actual";
type Rgb = [number, number, number];

interface Box { x: number; y: number; width: number; height: number; }

interface Declared {
    // A string where the value is not finite.
    max_cll: number | string;
    max_fall: number | string;
    fields: string[];
}

interface FrameFile {
    path: string;
    url?: string;
    // In the folder of files, if the frame is among the pictured ones.
    copy?: string;
    format?: string;
    declared?: Declared;
}

// A frame of `compare --json`, and more.
interface Frame {
    name: string;
    status: "same" | "differs" | "missing" | "new";
    max_delta_e: number | null;
    pixels_over: number | null;
    identical?: boolean;
    pixels_compared?: number;
    pixels_forgiven?: number;
    mean_delta_e?: number;
    p99_delta_e?: number;
    bounding_box?: Box;
    worst_pixel?: { x: number; y: number; golden_nits: Rgb; actual_nits: Rgb };
    metadata_changed?: string[];
    change?: string;
    note?: string;
    warnings?: string[];
    error?: string;
    update?: string;
    golden?: { width?: number; height?: number };
    actual?: { width?: number; height?: number };
    measured?: { max_nits: number; average_nits: number };
    files: Partial<Record<Side, FrameFile>>;
}

interface Finding {
    rule: string;
    severity: "error" | "warning" | "note";
    surface: number;
    first_frame: number;
    last_frame: number;
    frames: number;
    message: string;
    cause: string;
    fix: string;
}

// The findings of one rule that a list leaves out.
interface Unlisted { rule: string; severity: Finding["severity"]; count: number; }

interface Surface {
    folder: string;
    application?: string;
    renderer?: string;
    display?: string | null;
    thinned?: boolean;
    stretches: {
        declared: Declared;
        samples: [frame: number, peak: number, average: number, file: string | null][];
    }[];
    findings: Finding[];
    unlisted?: Unlisted[];
    error?: string;
}

interface Verdict {
    headline: string;
    status: number;
    steps: { name: string; status: number; summary: string }[];
}

interface ReportData {
    golden: string | null;
    actual: string;
    notes: string;
    criteria: {
        max_delta_e: number;
        max_pixels: number;
        max_is_percentage: boolean;
        exact: boolean;
        perceptual: boolean;
        max_mean_delta_e?: number;
        limits_only_mean: boolean;
        shift: number;
        ignore_metadata: boolean;
    };
    files_folder: string;
    to_bt709: number[];
    heat: { passes: Rgb; forgiven: Rgb; left_out: Rgb; bands: { top?: number; color: Rgb }[] };
    false_color: [top: number, red: number, green: number, blue: number][];
    field_names: string[];
    surfaces: Surface[];
    frames: Frame[];
    pictured: number[];
    // Of `hdrsink test`, in place of each surface's.
    findings?: Finding[];
    unlisted?: Unlisted[];
    // The shell command that accepts every change.
    accept?: string;
    verdict?: Verdict;
}

interface PackedSide { width: number; height: number; white: number; data: string; }
interface PackedPictures extends Partial<Record<Side, PackedSide>> {
    largest_code: number;
    heat?: string;
}
interface HTMLScriptElement { pictures?: PackedPictures; outdated?: boolean; }

// TypeScript 4.8 does not know it yet.
declare class DecompressionStream extends TransformStream<Uint8Array, Uint8Array> {
    constructor(format: "deflate-raw");
}

// PQ codes in BT.2020, and the nits of each code.
interface Light { width: number; height: number; codes: Uint16Array; nits: Float32Array; }

interface Pictures {
    width: number;
    height: number;
    // A frame whose pixels the report does not carry has the browser's rendering of its files.
    sides: Partial<Record<Side, Light | HTMLImageElement>>;
    heat?: Uint16Array;
    peak: number;
    white: number;
}

type Mode = "side" | "wipe" | "flip" | "heat";

// How a frame is looked at.
interface View {
    mode: Mode;
    flipped: Side;
    wipe: number;
    zoom: number;
    centre: { x: number; y: number };
    exposure: number;
    falseColor: boolean;
}

interface Sample {
    number: number;
    peak: number;
    average: number;
    declared?: Declared;
    frame?: Frame;
}

// The frames of one folder, in order.
interface Series { name: string; samples: Sample[]; surface?: Surface; }

interface Band { label: string; color: number[]; top: number; }

/* The report's data, and helpers for the other scripts. The build joins them into one, in the order
 * that tools/CMakeLists.txt gives. Text reaches the page only as text nodes, never as markup. */
"use strict";

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 */
function byId(id, type) {
    const node = document.getElementById(id);
    if (!(node instanceof type))
        throw new Error(`The page lacks #${id}`);
    return node;
}

/** @param {string} id */
const part = (id) => byId(id, HTMLElement);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function make(tag, className, ...children) {
    const node = document.createElement(tag);
    if (className)
        node.className = className;
    node.append(...children);
    return node;
}

/** @type {ReportData} */
const report = JSON.parse(part("data").textContent || "");
const comparing = report.golden !== null;
/** @type {Side[]} */
const sidesShown = comparing ? ["golden", "actual"] : ["actual"];
const sideTitles = { golden: "Golden", actual: comparing ? "Actual" : "Frame" };
const picturedIndices = new Map(report.pictured.map((index) => [report.frames[index], index]));

/** @param {number} value @param {number} low @param {number} high */
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Whole from 1000 up, and to so many significant digits below.
 * @param {number} value */
const figure = (value, digits = 3) =>
    String(Math.abs(value) >= 1000 ? Math.round(value) : Number(Number(value).toPrecision(digits)));

/** @param {number} count @param {string} noun */
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @param {number[]} nits */
const nitsText = (nits) => nits.map((value) => figure(value, 4)).join(", ");

/** @param {Frame} frame */
const hasFailed = (frame) => Boolean(frame.error) || (comparing && frame.status !== "same");

/** One word, which is also a class of the style sheet.
 * @param {Frame} frame */
function statusOf(frame) {
    return frame.update || (frame.error ? "unreadable" : comparing ? frame.status : "");
}

/** The report's own copy if it has one, which outlasts the capture.
 * @param {Frame} frame @param {Side} side */
function urlOf(frame, side) {
    const file = frame.files[side];
    return file && file.copy && picturedIndices.has(frame) ? `${report.files_folder}/${file.copy}`
        : file && file.url;
}

/** A script of the report's folder leaves what it holds on its element, unless it is missing.
 * @param {string} name @returns {Promise<HTMLScriptElement>} */
function runScript(name) {
    const script = make("script", "");
    return new Promise((resolve) => {
        script.onload = script.onerror = () => {
            script.remove();
            resolve(script);
        };
        script.src = `${report.files_folder}/${name}`;
        document.head.append(script);
    });
}

/** @param {Surface} surface @param {Map<string, Frame>} frames @returns {Series} */
function seriesOfJournal(surface, frames) {
    const samples = surface.stretches.flatMap(({ declared, samples: rows }) =>
        rows.map(([number, peak, average, file]) => ({
            number, peak: Number(peak) || 0, average: Number(average) || 0, declared,
            frame: file ? frames.get(surface.folder + file.replace(/\.[^.]*$/, "")) : undefined,
        })));
    return { name: surface.folder.slice(0, -1), samples, surface };
}

/** Levels come from a folder's journal, or else from its images, counted in order. */
function gatherSeries() {
    const frames = new Map(report.frames.map((frame) => [frame.name, frame]));
    /** @type {Map<string, Series>} */
    const loose = new Map();
    for (const frame of report.frames) {
        if (!frame.measured)
            continue;
        const name = frame.name.replace(/\/?[^/]*$/, "");
        const series = loose.get(name) || { name, samples: [] };
        loose.set(name, series);
        series.samples.push({
            number: series.samples.length, frame,
            peak: frame.measured.max_nits, average: frame.measured.average_nits,
            declared: frame.files.actual && frame.files.actual.declared,
        });
    }
    return [...report.surfaces.map((each) => seriesOfJournal(each, frames)), ...loose.values()];
}

/** Gives each surface its share of the findings of the whole capture. */
function dealFindings() {
    for (const surface of report.surfaces)
        surface.findings = surface.findings || [];
    const surfaces = new Map(report.surfaces.map((surface) => [surface.folder, surface]));
    for (const finding of report.findings || []) {
        const folder = `surface${finding.surface}/`;
        const surface = surfaces.get(folder) || { folder, stretches: [], findings: [] };
        surfaces.set(folder, surface);
        surface.findings.push(finding);
    }
    report.surfaces = [...surfaces.values()];
}

dealFindings();
const allSeries = gatherSeries();
const placeOfFrame = new Map(allSeries.flatMap((series) =>
    series.samples.map((sample) => [sample.frame, { series, sample }])));

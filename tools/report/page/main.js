/* Puts the parts together: the header, the choice of frame, the theme and the keys. */

const address = new Address(openLink);
const viewer = new Viewer(noteAddress);
const ticks = new Ticks(showTicks);
const list = new FrameList(chooseFrame, ticks);
const chart = new Chart(chooseFrame);

function noteAddress() {
    address.note(viewer.frame, viewer.view);
}

function showTicks() {
    list.draw();
    part("frame-accept").hidden = !list.chosen || !ticks.offered.has(list.chosen);
    if (list.chosen)
        ticks.bind(byId("frame-tick", HTMLInputElement), list.chosen);
}

/** @param {Frame} frame */
function chooseFrame(frame) {
    part("frame").hidden = part("details").hidden = false;
    part("nothing-chosen").hidden = true;
    list.mark(frame);
    chart.mark(frame);
    showDetails(frame);
    showTicks();
    viewer.show(frame);
}

/** @param {string} words */
function chooseNothing(words) {
    part("frame").hidden = part("details").hidden = true;
    part("nothing-chosen").hidden = false;
    part("nothing-chosen").textContent = words;
    list.mark(undefined);
    viewer.frame = viewer.restored = undefined;
    noteAddress();
}

/** With no name, a report that passed opens on what was forgiven, or on no frame.
 * @param {string | null} name @param {View} view */
function openLink(name, view) {
    const frame = name ? report.frames.find((each) => each.name === name)
        : list.frames.find((each) => picturedIndices.has(each) || hasFailed(each));
    viewer.restored = view;
    if (frame)
        chooseFrame(frame);
    else if (name)
        chooseNothing(`This report has no frame ${name}.`);
    else if (report.frames.length === 0)
        chooseNothing(comparing ? "Nothing was compared." : "This capture holds no image.");
    else
        chooseNothing(
            `${comparing ? "Every frame matches its golden. " : ""}Choose a frame to see it.`);
}

function describeCriteria() {
    const { exact, max_delta_e: limit, max_pixels: pixels, shift } = report.criteria;
    const allowed = report.criteria.max_is_percentage ? `${pixels}%` : counted(pixels, "pixel");
    const { perceptual, max_mean_delta_e: mean, limits_only_mean: onlyMean } = report.criteria;
    return [perceptual && "perceptual",
        exact ? "exact" : !onlyMean && `ΔE up to ${limit}`,
        mean !== undefined && `mean ΔE up to ${mean}`,
        pixels && `${allowed} may be over`,
        shift && `shift ${shift}`,
        report.criteria.ignore_metadata && "metadata ignored"].filter(Boolean).join(", ");
}

/** @type {Verdict} */
const NO_VERDICT = { headline: "", status: 0, steps: [] };

function showVerdict() {
    const { headline, status, steps } = report.verdict || NO_VERDICT;
    part("verdict").textContent = headline;
    part("verdict").classList.add(status ? "error" : "same");
    document.title = [headline, report.actual, "hdrsink"].filter(Boolean).join(" · ");
    /* A comparison alone that found differences has them counted in the header. */
    const told = steps.filter((step) =>
        step.status !== 0 && (step.status > 1 || headline !== "FAILED"));
    part("failures").replaceChildren(...told.map(({ name, summary }) =>
        make("p", "notice", make("b", "error", `${name} failed: `), summary)));
    part("failures").hidden = told.length === 0;
}

function showHeader() {
    /** @type {Map<string, number>} */
    const counts = new Map();
    const words = comparing ? list.frames.map(statusOf)
        : allFindings.map(({ finding }) => finding.severity);
    for (const word of words)
        counts.set(word, (counts.get(word) || 0) + 1);
    for (const { severity, count } of comparing ? [] : allUnlisted)
        counts.set(severity, (counts.get(severity) || 0) + count);
    const phrases = [...counts].map(([word, count]) => !comparing ? counted(count, word)
        : `${count.toLocaleString("en")} ${word === "differs" && count > 1 ? "differ" : word}`);
    const total = counted(report.frames.length, "frame");
    part("counts").textContent = comparing && phrases.length > 0 ? `${total}: ${phrases.join(", ")}`
        : [total, ...phrases].join(", ");
    part("subject").textContent = part("subject").title =
        !comparing || report.frames.length === 0 ? report.actual
            : `${report.golden} → ${report.actual} · ${describeCriteria()}`;

    const notes = [...report.notes.split("\n"), ...report.surfaces.map(({ error }) => error || "")];
    part("notes").replaceChildren(
        ...notes.filter(Boolean).map((note) => make("p", "notice", note)));
}

/** @param {boolean} dark */
function setTheme(dark) {
    document.documentElement.dataset.theme = dark ? "dark" : "light";
    part("theme").textContent = dark ? "Light" : "Dark";
    viewer.redraw();
}

const toggleTheme = () => setTheme(document.documentElement.dataset.theme !== "dark");
const showKeys = () => byId("keys", HTMLDialogElement).showModal();

/** @type {Record<string, (() => void) | undefined>} */
const shortcuts = {
    "j": () => list.step(1),
    "k": () => list.step(-1),
    "x": () => ticks.toggle(list.chosen),
    "/": () => list.filter.focus(),
    "1": () => viewer.setMode("side"),
    "2": () => viewer.setMode("wipe"),
    "3": () => viewer.setMode("flip"),
    "f": () => viewer.setMode("flip"),
    "4": () => viewer.setMode("heat"),
    "+": () => viewer.stepZoom(1),
    "=": () => viewer.stepZoom(1),
    "-": () => viewer.stepZoom(-1),
    "0": () => viewer.setZoom(0),
    "w": () => viewer.showWorst(),
    "[": () => viewer.expose(-1),
    "]": () => viewer.expose(1),
    "c": () => viewer.toggleFalseColor(),
    "t": toggleTheme,
    "?": showKeys,
};

/** @param {KeyboardEvent} event */
function handleShortcut(event) {
    const action = shortcuts[event.key.toLowerCase()];
    /* Some keyboards type brackets with AltGr, which also reports Ctrl and Alt. */
    const modified = (event.ctrlKey || event.metaKey || event.altKey) &&
        !event.getModifierState("AltGraph");
    if (!action || modified || event.target === list.filter || part("keys").hasAttribute("open"))
        return;
    event.preventDefault();
    action();
}

function start() {
    const scheme = matchMedia("(prefers-color-scheme: dark)");
    scheme.onchange = () => setTheme(scheme.matches);
    setTheme(scheme.matches);
    part("theme").onclick = toggleTheme;
    part("previous").onclick = () => list.step(-1);
    part("next").onclick = () => list.step(1);
    part("help").onclick = showKeys;
    document.onkeydown = handleShortcut;
    showVerdict();
    showHeader();
    showFindings(chooseFrame);
    address.follow();
    runScript("state.js").then(({ outdated }) => { part("outdated").hidden = !outdated; });
    /* Each waits for the next frame, since drawing may change the size that is being watched. */
    new ResizeObserver(() => requestAnimationFrame(() => chart.draw())).observe(chart.svg);
    new ResizeObserver(() => viewer.redraw()).observe(part("frame"));
    addEventListener("resize", () => {
        list.draw();
        viewer.redraw();
    });
    chart.draw();
}

start();

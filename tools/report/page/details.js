/* The chosen frame in words: why it failed, its figures, its metadata and its files. */

/** @param {Frame} frame */
function reasonOf(frame) {
    if (frame.error || !comparing)
        return frame.error || "";
    if (frame.identical)
        return "The files are identical, byte for byte.";
    if (frame.status === "missing")
        return "There is a golden, but no actual frame.";
    if (frame.status === "new")
        return "There was no golden for this frame.";
    const reasons = [];
    const { golden, actual } = frame;
    if (frame.max_delta_e === null && golden && actual)
        reasons.push(`The size went from ${golden.width}×${golden.height} ` +
            `to ${actual.width}×${actual.height}.`);
    for (const clause of [frame.change, frame.note])
        if (clause)
            reasons.push(`${clause[0].toUpperCase()}${clause.slice(1)}.`);
    if (frame.metadata_changed)
        reasons.push(`Metadata changed: ${frame.metadata_changed.join(", ")}.`);
    for (const warning of frame.warnings || [])
        reasons.push(`Warning, ${warning}.`);
    return reasons.join(" ");
}

/** @param {Frame} frame */
function figuresOf(frame) {
    const { max_delta_e: limit, exact, perceptual } = report.criteria;
    const { bounding_box: box, worst_pixel: worst } = frame;
    const place = placeOfFrame.get(frame);
    /** @type {[string, string][]} */
    const figures = [];
    if (frame.pixels_compared) {
        const over = Number(frame.pixels_over);
        figures.push(
            [exact ? "Not equal" : perceptual ? "Changed visibly" : `Over ΔE ${limit}`,
                `${counted(over, "pixel")}, ${figure(100 * over / frame.pixels_compared, 2)}%`],
            ["Largest ΔE", figure(Number(frame.max_delta_e))],
            ["Mean", figure(Number(frame.mean_delta_e))],
            ["99th percentile", figure(Number(frame.p99_delta_e))]);
        if (perceptual)
            figures.push(["Forgiven", counted(Number(frame.pixels_forgiven), "pixel")]);
    } else if (place) {
        figures.push(["Peak", `${figure(place.sample.peak, 4)} nits`],
            ["Average", `${figure(place.sample.average, 4)} nits`]);
    }
    if (box)
        figures.push(["Within X,Y,W,H", [box.x, box.y, box.width, box.height].join(",")]);
    if (worst)
        figures.push([`Worst pixel, at ${worst.x}, ${worst.y}, in nits`,
            `${nitsText(worst.golden_nits)} → ${nitsText(worst.actual_nits)}`]);
    return figures;
}

/** A file that was not decoded declares what the journal says.
 * @param {Frame} frame @param {Side} side */
function declaredBy(frame, side) {
    const file = frame.files[frame.identical ? "actual" : side];
    const place = side === "actual" || frame.identical ? placeOfFrame.get(frame) : undefined;
    return file && (file.declared || (place && place.sample.declared));
}

/** @param {Frame} frame @param {Side} side */
function fileLink(frame, side) {
    const file = frame.files[side];
    const url = urlOf(frame, side);
    if (!file || !url)
        return file && file.path;
    const link = make("a", "",
        ...file.path.split(/(?<=\/)/).flatMap((piece) => [piece, make("wbr", "")]));
    link.href = url;
    return link;
}

/** Left out if it would be empty.
 * @param {string} title @param {(side: Side) => Node | string | undefined} cellOf */
function tableRow(title, cellOf, changed = false) {
    const cells = sidesShown.map(cellOf);
    const row = make("tr", changed ? "changed" : "",
        make("th", "", changed ? `${title} ≠` : title),
        ...cells.map((cell) => make("td", "", cell || "–")));
    row.hidden = !cells.some(Boolean);
    return row;
}

/** @param {Frame} frame */
function showDetails(frame) {
    part("frame-name").textContent = frame.name;
    part("frame-status").textContent = statusOf(frame);
    part("frame-status").className = `badge ${statusOf(frame)}`;
    part("frame-reason").textContent = reasonOf(frame);
    part("figures").replaceChildren(...figuresOf(frame).map(([title, value]) =>
        make("div", "", make("dt", "", title), make("dd", "", value))));
    const changed = frame.metadata_changed || [];
    part("metadata").replaceChildren(
        tableRow("", (side) => comparing ? make("b", "", sideTitles[side]) : undefined),
        tableRow("file", (side) => fileLink(frame, side)),
        tableRow("format", (side) => (frame.files[side] || {}).format),
        ...report.field_names.map((name, index) => tableRow(name, (side) => {
            const declared = declaredBy(frame, side);
            return declared && declared.fields[index];
        }, changed.includes(name))));
}

/* The findings of `hdrsink check`, the gravest first and a batch at a time. */

const FINDINGS_BATCH = 50;
const SEVERITIES = ["error", "warning", "note"];

const allFindings = allSeries
    .flatMap((series) => (series.surface ? series.surface.findings : [])
        .map((finding) => ({ series, finding })))
    .sort((a, b) =>
        SEVERITIES.indexOf(a.finding.severity) - SEVERITIES.indexOf(b.finding.severity));

const allUnlisted = [report, ...report.surfaces].flatMap(({ unlisted }) => unlisted || []);

/** @param {Finding} finding */
function spanOf({ frames, first_frame: first, last_frame: last }) {
    if (frames === 0)
        return `before frame ${first}`;
    if (first === last)
        return `frame ${first}`;
    return `${frames === last - first + 1 ? "" : `${frames} of `}frames ${first}–${last}`;
}

/** @param {Series} series @param {Finding} finding @param {(frame: Frame) => void} choose */
function makeFinding(series, finding, choose) {
    const text = [series.name, spanOf(finding)].filter(Boolean).join(", ");
    const { frame } = series.samples.find((sample) => sample.frame &&
        sample.number >= finding.first_frame && sample.number <= finding.last_frame) || {};
    const where = make(frame ? "button" : "span", frame ? "link" : "quiet", text);
    if (frame) {
        where.onclick = () => {
            choose(frame);
            part("frame").scrollIntoView({ block: "nearest" });
        };
    }
    return make("div", "",
        make("div", "heading", make("span", `badge ${finding.severity}`, finding.severity),
            make("code", "", finding.rule), where),
        make("p", "", finding.message),
        make("p", "quiet", `Likely cause: ${finding.cause}`),
        make("p", "quiet", `Fix: ${finding.fix}`));
}

/** @param {(frame: Frame) => void} choose */
function showFindings(choose) {
    const more = part("more-findings");
    let shown = 0;
    const addBatch = () => {
        part("findings").append(...allFindings.slice(shown, shown += FINDINGS_BATCH)
            .map(({ series, finding }) => makeFinding(series, finding, choose)));
        more.hidden = shown >= allFindings.length;
        more.textContent = `Show more (${allFindings.length - shown} left)`;
    };
    more.onclick = addBatch;
    part("findings").append(...allUnlisted.map(({ rule, count }) => make("p", "quiet",
        `${counted(count, "more finding")} of ${rule}: hdrsink check --json lists them all.`)));
    addBatch();
    if (allFindings.length === 0)
        part("findings").append(make("p", "quiet", report.surfaces.length > 0 ? "None."
            : "Nothing was checked: that takes a folder with a journal."));
}

// The test chart. It is lit in nits of linear BT.2020.

layout(location = 0) in vec2 place; // 0 to 1 across the screen
layout(location = 0) out vec4 color;

layout(push_constant) uniform Frame {
    uint number;
    uint encoding; // enum encoding in swapchain.h
} frame;

const uint ENCODING_PQ = 0, ENCODING_SCRGB = 1, ENCODING_SRGB = 2;
const vec2 CANVAS = vec2(320.0, 180.0);
const float PEAK = 4000.0, PAPER_WHITE = 203.0;

// Columns are the primaries in BT.2020. P3's red lies just outside it, and is moved onto its edge.
const mat3 FROM_BT709 = mat3(0.627404, 0.069097, 0.016391, 0.329283, 0.919540, 0.088013,
                             0.043313, 0.011362, 0.895595);
const mat3 FROM_P3 = mat3(0.753833, 0.045744, 0.0, 0.198597, 0.941777, 0.017602,
                          0.047570, 0.012479, 0.982398);

const float M1 = 2610.0 / 16384.0, M2 = 2523.0 / 32.0;
const float C1 = 3424.0 / 4096.0, C2 = 2413.0 / 128.0, C3 = 2392.0 / 128.0;

vec3 pq_encode(vec3 nits)
{
    const vec3 root = pow(max(nits / 10000.0, 1e-12), vec3(M1));
    return pow((C1 + C2 * root) / (1.0 + C3 * root), vec3(M2));
}

float pq_decode(float signal)
{
    const float root = pow(max(signal, 1e-7), 1.0 / M2);
    return 10000.0 * pow(max(root - C1, 1e-9) / (C2 - C3 * root), 1.0 / M1);
}

// Whether `at` is on a stroke of `text`: hex digits drawn 3x5, where A is 'P' and B is '.'.
bool on_text(vec2 at, uint text, int count)
{
    const uint GLYPHS[12] = uint[](0x7B6F, 0x2C97, 0x73E7, 0x73CF, 0x5BC9, 0x79CF,
                                   0x79EF, 0x7249, 0x7BEF, 0x7BCF, 0x7BE4, 0x0002);
    const ivec2 cell = ivec2(floor(at));
    if (cell.x < 0 || cell.y < 0 || cell.y >= 5 || cell.x >= 4 * count || cell.x % 4 == 3)
        return false;
    const uint glyph = GLYPHS[(text >> (4 * (count - 1 - cell.x / 4))) & 15u];
    return ((glyph >> (14 - 3 * cell.y - cell.x % 4)) & 1u) != 0u;
}

bool within(vec2 at, vec2 size)
{
    return all(greaterThanEqual(at, vec2(0.0))) && all(lessThan(at, size));
}

// A ramp that is even in PQ, over steps that are labelled in nits.
vec3 grey_scale(vec2 at, vec3 behind)
{
    const float NITS[8] = float[](0.1, 1.0, 10.0, 100.0, PAPER_WHITE, 400.0, 1000.0, PEAK);
    const uint TEXTS[8] = uint[](0x0B1, 0x1, 0x10, 0x100, 0x203, 0x400, 0x1000, 0x4000);
    const int LENGTHS[8] = int[](3, 1, 2, 3, 3, 3, 4, 4);
    if (within(at, vec2(288.0, 14.0)))
        return vec3(min(pq_decode(at.x / 288.0 * pq_encode(vec3(PEAK)).x), PEAK));
    const int index = clamp(int(at.x / 36.0), 0, 7);
    if (within(at - vec2(0.0, 16.0), vec2(288.0, 14.0)))
        return vec3(NITS[index]);
    const vec2 label = vec2(36 * index + 18 - 2 * LENGTHS[index], 33.0);
    return on_text(at - label, TEXTS[index], LENGTHS[index]) ? vec3(100.0) : behind;
}

// The primaries and secondaries of BT.709, P3 and BT.2020, a row each.
vec3 patches(vec2 at, vec3 behind)
{
    const vec3 HUES[6] = vec3[](vec3(1, 0, 0), vec3(1, 1, 0), vec3(0, 1, 0), vec3(0, 1, 1),
                                vec3(0, 0, 1), vec3(1, 0, 1));
    const uint TEXTS[3] = uint[](0x709, 0xA3, 0x2020);
    const int LENGTHS[3] = int[](3, 2, 4);
    const int row = clamp(int(at.y / 18.0), 0, 2);
    const int column = clamp(int((at.x - 26.0) / 44.0), 0, 5);
    const mat3 gamut = row == 0 ? FROM_BT709 : row == 1 ? FROM_P3 : mat3(1.0);
    if (within(at - vec2(26 + 44 * column, 18 * row), vec2(42.0, 16.0)))
        return gamut * HUES[column] * PAPER_WHITE;
    return on_text(at - vec2(0, 18 * row + 6), TEXTS[row], LENGTHS[row]) ? vec3(100.0) : behind;
}

// A sun that crosses an evening sky, above a sea, once in 120 frames.
vec3 sunset(vec2 at, vec3 behind)
{
    if (!within(at, vec2(288.0, 54.0)))
        return behind;
    const float time = float((frame.number + 30u) % 120u) / 120.0;
    const vec2 sun = vec2(12.0 + 264.0 * time, 30.0 - 76.0 * time * (1.0 - time));
    const bool is_sea = at.y > 40.0;
    const vec2 seen = is_sea ? vec2(at.x + 2.0 * sin(at.y * 3.0), 40.0 - 2.5 * (at.y - 40.0)) : at;
    const float height = 1.0 - seen.y / 40.0;
    const vec3 sky = mix(vec3(90.0, 34.0, 12.0), vec3(5.0, 9.0, 30.0), sqrt(max(height, 0.0)));
    const float away = distance(seen, sun);
    const vec3 glow = vec3(900.0, 560.0, 200.0) / (1.0 + away * away / 12.0);
    const vec3 light = mix(vec3(PEAK, 3700.0, 3000.0), sky + glow, smoothstep(3.0, 4.0, away));
    return is_sea ? light * vec3(0.22, 0.2, 0.24) : light;
}

vec3 srgb_encode(vec3 light)
{
    return mix(1.055 * pow(max(light, 1e-9), vec3(1.0 / 2.4)) - 0.055, 12.92 * light,
               lessThanEqual(light, vec3(0.0031308)));
}

vec3 chart_nits()
{
    const vec2 at = place * CANVAS - vec2(16.0, 10.0);
    const vec3 background = vec3(0.5);
    return at.y < 58.0    ? sunset(at, background)
           : at.y < 104.0 ? grey_scale(at - vec2(0.0, 62.0), background)
                          : patches(at - vec2(0.0, 108.0), background);
}

// The last step: from light to what the swapchain takes.
vec3 encode(vec3 nits, uint encoding)
{
    const vec3 bt709 = inverse(FROM_BT709) * nits;
    if (encoding == ENCODING_PQ)
        return min(pq_encode(nits), 923.0 / 1023.0); // the last code within PEAK
    if (encoding == ENCODING_SCRGB)
        return bt709 / 80.0;
    return srgb_encode(clamp(bt709 / PAPER_WHITE, 0.0, 1.0)); // SDR clips the highlights
}

#version 450
#extension GL_GOOGLE_include_directive : require
#include "chart.glsl"

void main()
{
    color = vec4(encode(chart_nits(), frame.encoding), 1.0);
}

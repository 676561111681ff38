#version 450
// Traces the ball and writes it into the G-buffer. push.data[1] is its colour and roughness.
#include "gbuffer_write.glsl"

// Under MSAA each sample has its own ray, so that the outline is smooth.
layout(location = 0) sample in vec3 v_position;

void main() {
    vec4 ball = push.data[0], look = push.data[1];
    vec3 ray = normalize(v_position), nearest = ray * dot(ray, ball.xyz);
    float inside = ball.w * ball.w - dot(nearest - ball.xyz, nearest - ball.xyz);
    if (inside < 0.0) discard;

    vec3 position = nearest - ray * sqrt(inside);
    gl_FragDepth = ndc_of(position).z;
    write_gbuffer(Surface(position, (position - ball.xyz) / ball.w, -ray, look.rgb, 0.0, look.a), vec3(0), 0, 0);
}

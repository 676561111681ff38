#version 450
// Natural vignetting: a lens passes cos^4 of the light that arrives at an angle to its axis.
#include "encoding.glsl"
#include "inputs.glsl"

struct VignetteParameters {
    float strength;
};

INPUT(0) in_color;

layout(location = 0) out vec4 out_color;

void main() {
    float cosine = towards_eye(position_at(gl_FragCoord.xy * push.pixel_size, 1.0)).z;
    float transmitted = mix(1.0, pow(cosine, 4.0), PARAMETERS.strength);
    out_color = encode_color(transmitted * decode_light(LOAD(in_color, 0)).rgb);
}

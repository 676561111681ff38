// Noise in space, for texturing without coordinates. Values run from 0 to 1.
#ifndef TILELIGHT_NOISE
#define TILELIGHT_NOISE

// Three values for the cell with these whole coordinates, by the PCG3D hash.
// Jarzynski and Olano 2020, "Hash Functions for GPU Rendering".
vec3 cell_noise(vec3 cell) {
    uvec3 bits = uvec3(ivec3(cell)) * 1664525u + 1013904223u;
    for (int pass = 0; pass < 2; pass++) {
        bits.x += bits.y * bits.z;
        bits.y += bits.z * bits.x;
        bits.z += bits.x * bits.y;
        bits ^= bits >> 16;
    }
    return vec3(bits & 0xffffu) / 65535.0;
}

float smooth_noise(vec3 point) {
    vec3 share = smoothstep(0.0, 1.0, fract(point));
    float sum = 0.0;
    for (int index = 0; index < 8; index++) {
        vec3 corner = vec3(ivec3(index) >> ivec3(0, 1, 2) & 1), weights = mix(1.0 - share, share, corner);
        sum += weights.x * weights.y * weights.z * cell_noise(floor(point) + corner).x;
    }
    return sum;
}

float fractal_noise(vec3 point) {
    return 0.5 * smooth_noise(point) + 0.3 * smooth_noise(2.7 * point) + 0.2 * smooth_noise(7.3 * point);
}

#endif

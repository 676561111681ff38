//! The discrete Fourier transform of four signals at once.

use std::f32::consts::TAU;

use glam::Vec4;

/// One complex number for each of four signals.
#[derive(Clone, Copy, Default)]
pub(super) struct Complex4 {
    pub re: Vec4,
    pub im: Vec4,
}

impl Complex4 {
    pub fn real(re: Vec4) -> Self {
        Self { re, im: Vec4::ZERO }
    }
}

/// A radix-2 transform of one length, a power of two above 1.
pub(super) struct Fourier {
    roots: Vec<(f32, f32)>,
}

impl Fourier {
    pub fn new(length: usize) -> Self {
        Self { roots: (0..length / 2).map(|i| (-TAU * i as f32 / length as f32).sin_cos()).collect() }
    }

    /// Applied to a spectrum's conjugate, this gives back the real signal times its length.
    pub fn transform(&self, values: &mut [Complex4]) {
        let length = values.len();
        for i in 0..length {
            let reversed = i.reverse_bits() >> (usize::BITS - length.ilog2());
            if i < reversed {
                values.swap(i, reversed);
            }
        }
        for half in (0..length.ilog2()).map(|stage| 1 << stage) {
            let stride = length / (2 * half);
            for block in values.chunks_exact_mut(2 * half) {
                for i in 0..half {
                    let (even, odd, (sin, cos)) = (block[i], block[i + half], self.roots[i * stride]);
                    let (re, im) = (odd.re * cos - odd.im * sin, odd.re * sin + odd.im * cos);
                    block[i] = Complex4 { re: even.re + re, im: even.im + im };
                    block[i + half] = Complex4 { re: even.re - re, im: even.im - im };
                }
            }
        }
    }
}

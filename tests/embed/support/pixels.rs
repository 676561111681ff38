//! Pictures as linear colours, whatever their format.

use ash::vk::Format;
use half::f16;
use tilelight::glam::{Vec3, Vec4};

#[derive(PartialEq, Debug)]
pub struct Pixels {
    size: [u32; 2],
    colors: Vec<Vec4>,
}

fn from_display(encoded: [f32; 4]) -> Vec4 {
    let linear = |value: f32| if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) };
    Vec4::from(encoded).map(linear).with_w(encoded[3])
}

/// The channels of a packed word, from the lowest bits up.
fn fields(texel: &[u8], bits: [u32; 4]) -> [u32; 4] {
    let mut word = texel.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
    bits.map(|count| {
        let field = word & ((1 << count) - 1);
        word >>= count;
        field as u32
    })
}

fn unorm(texel: &[u8], bits: [u32; 4]) -> Vec4 {
    let fields = fields(texel, bits);
    let share = |at: usize| if bits[at] == 0 { 1.0 } else { fields[at] as f32 / ((1 << bits[at]) - 1) as f32 };
    from_display([0, 1, 2, 3].map(share))
}

fn swapped(color: Vec4) -> Vec4 {
    Vec4::new(color.z, color.y, color.x, color.w)
}

fn half(bits: u32) -> f32 {
    f16::from_bits(bits as u16).into()
}

impl Pixels {
    /// Normalized formats hold sRGB for a display, whether or not their name says so.
    pub fn decode(format: Format, size: [u32; 2], bytes: &[u8]) -> Self {
        let (stride, decode): (usize, fn(&[u8]) -> Vec4) = match format {
            Format::R8G8B8A8_SRGB
            | Format::R8G8B8A8_UNORM
            | Format::A8B8G8R8_SRGB_PACK32
            | Format::A8B8G8R8_UNORM_PACK32 => (4, |texel| unorm(texel, [8; 4])),
            Format::B8G8R8A8_SRGB | Format::B8G8R8A8_UNORM => (4, |texel| swapped(unorm(texel, [8; 4]))),
            Format::A2B10G10R10_UNORM_PACK32 => (4, |texel| unorm(texel, [10, 10, 10, 2])),
            Format::A2R10G10B10_UNORM_PACK32 => (4, |texel| swapped(unorm(texel, [10, 10, 10, 2]))),
            Format::R5G6B5_UNORM_PACK16 => (2, |texel| swapped(unorm(texel, [5, 6, 5, 0]))),
            Format::B10G11R11_UFLOAT_PACK32 => (4, |texel| {
                let [red, green, blue, _] = fields(texel, [11, 11, 10, 0]);
                Vec4::new(half(red << 4), half(green << 4), half(blue << 5), 1.0)
            }),
            Format::R16G16B16A16_SFLOAT => (8, |texel| fields(texel, [16; 4]).map(half).into()),
            Format::R32G32B32A32_SFLOAT => (16, bytemuck::pod_read_unaligned),
            Format::D32_SFLOAT | Format::D32_SFLOAT_S8_UINT => {
                (4, |texel| Vec4::splat(bytemuck::pod_read_unaligned(texel)))
            }
            Format::D24_UNORM_S8_UINT => {
                (4, |texel| Vec4::splat(fields(texel, [24, 8, 0, 0])[0] as f32 / 16_777_215.0))
            }
            _ => panic!("the tests cannot read {format:?}"),
        };
        Self { size, colors: bytes.chunks(stride).take((size[0] * size[1]) as usize).map(decode).collect() }
    }

    /// The pixel at `x` and `y`, which run from -1 to 1 rightwards and upwards.
    pub fn at(&self, [x, y]: [f32; 2]) -> Vec4 {
        let [width, height] = self.size;
        let (column, row) = (((1.0 + x) / 2.0 * width as f32) as u32, ((1.0 - y) / 2.0 * height as f32) as u32);
        self.colors[(row * width + column) as usize]
    }

    /// The largest difference in any channel, as a share of the other picture's value plus a tenth.
    pub fn difference_from(&self, other: &Self) -> f32 {
        assert!(self.size == other.size && self.colors.iter().chain(&other.colors).all(|color| color.is_finite()));
        let shares = self.colors.iter().zip(&other.colors).map(|(own, other)| (own - other).abs() / (other + 0.1));
        shares.map(|share| share.truncate().max_element()).fold(0.0, f32::max)
    }

    /// The limit allows for 8-bit colours in the G-buffer and the target, and a packed light buffer.
    #[track_caller]
    pub fn assert_at(&self, place: [f32; 2], expected: Vec3, what: &str) {
        self.assert_within(0.03, place, expected, what);
    }

    #[track_caller]
    pub fn assert_within(&self, share: f32, place: [f32; 2], expected: Vec3, what: &str) {
        let found = self.at(place).truncate();
        let is_close = (found - expected).abs().cmple(share * (expected + 0.1)).all();
        assert!(is_close, "{what}: {found} at {place:?}, not {expected}");
    }
}

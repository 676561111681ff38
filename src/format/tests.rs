//! Holds the table against the Vulkan registry, which libvulkan-dev installs.

use std::collections::HashMap;

use super::*;

/// Every format that ash has a name for: the core ones, then the ranges that extensions number theirs in.
fn named_formats() -> impl Iterator<Item = vk::Format> {
    let extensions = (0..1000).flat_map(|extension| (0..100).map(move |at| 1_000_000_000 + 1000 * extension + at));
    (1..1000).chain(extensions).map(vk::Format::from_raw).filter(|it| format!("{it:?}").parse::<i32>().is_err())
}

fn attribute<'a>(element: &'a str, name: &str) -> Option<&'a str> {
    let tag = &element[..element.find('>')?];
    tag.split_once(&format!("{name}=\""))?.1.split('"').next()
}

fn number(element: &str, name: &str) -> f64 {
    attribute(element, name).unwrap().parse().unwrap()
}

#[test]
fn every_format_has_the_size_that_the_registry_gives() {
    let text = std::fs::read_to_string("/usr/share/vulkan/registry/vk.xml").expect("run tools/setup test");
    let elements = text.split("<format ").skip(1).map(|rest| rest.split("</format>").next().unwrap());
    let registry: HashMap<_, _> = elements.map(|it| (attribute(it, "name").unwrap().to_uppercase(), it)).collect();
    let mut compared = 0;
    for format in named_formats() {
        let info = FormatInfo::of(format).unwrap();
        let Some(element) = registry.get(&format!("VK_FORMAT_{format:?}")) else { continue };
        let bits_of = |name| {
            let mut components = element.split("<component ").skip(1);
            components.find(|it| attribute(it, "name") == Some(name)).map_or(0.0, |it| number(it, "bits"))
        };
        let planes = element.split("<plane ").skip(1).map(|plane| {
            let texels = number(plane, "widthDivisor") * number(plane, "heightDivisor");
            8.0 * number(registry[attribute(plane, "compatible").unwrap()], "blockSize") / texels
        });
        let texel_bits = if element.contains("<plane ") {
            planes.sum()
        } else if bits_of("S") > 0.0 {
            bits_of("D")
        } else {
            let sides = attribute(element, "blockExtent").unwrap_or("1,1,1").split(',');
            let sides: Vec<u32> = sides.map(|side| side.parse().unwrap()).collect();
            assert_eq!(info.block_size, sides[..2], "{format:?}");
            8.0 * number(element, "blockSize") / f64::from(sides[0] * sides[1])
        };
        let ours = f64::from(info.block_bits) / f64::from(info.block_size[0] * info.block_size[1]);
        assert_eq!((ours, f64::from(info.stencil_bits)), (texel_bits, bits_of("S")), "{format:?}");
        assert_eq!(info.is_color(), bits_of("D") + bits_of("S") == 0.0, "{format:?}");
        compared += 1;
    }
    assert!(compared > 200, "only {compared} formats were found in the registry");
}

#[test]
fn an_unknown_format_is_an_error() {
    for format in [vk::Format::UNDEFINED, vk::Format::from_raw(987_654)] {
        let error = FormatInfo::of(format).unwrap_err().to_string();
        assert!(error.contains(&format!("{format:?}")), "{error}");
    }
}

#[test]
fn partly_filled_blocks_count_whole() {
    let bytes = |format, size| FormatInfo::of(format).unwrap().bytes(size);
    assert_eq!(bytes(vk::Format::BC1_RGB_UNORM_BLOCK, [5, 4, 1]), 2 * 8);
    assert_eq!(bytes(vk::Format::ASTC_8X6_SRGB_BLOCK, level_size([64, 64, 1], 6)), 16);
    assert_eq!(bytes(vk::Format::R16G16B16A16_SFLOAT, level_size([7, 5, 4], 1)), 3 * 2 * 2 * 8);
}

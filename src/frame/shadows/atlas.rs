//! Divides the shadow atlas among lights, in square tiles whose sides are powers of two.

use std::cmp::Reverse;

use crate::{
    frame::view::Tile,
    scene::{Handle, Light},
};

/// Below this side, in texels, a shadow is no longer worth its draws.
const SMALLEST_TILE: u32 = 128;

/// One light's request for `count` tiles.
pub struct Request {
    pub light: Handle<Light>,
    pub count: u32,
    pub is_sun: bool,
    pub importance: f64,
}

#[derive(Clone, Copy)]
struct Allocation {
    light: Handle<Light>,
    /// Which of the light's maps this is.
    index: u32,
    tile: Tile,
}

#[derive(Default)]
pub struct Atlas {
    requests: Vec<Request>,
    allocations: Vec<Allocation>,
}

/// One coordinate of a Morton code: the even bits of `code`, packed together.
fn even_bits(code: u32) -> u32 {
    (0..16).map(|bit| (code >> (2 * bit) & 1) << bit).sum()
}

/// Gives each tile its origin. Laid along a Z curve from the largest to the smallest, the squares leave no gaps.
fn pack(allocations: &mut [Allocation]) {
    allocations
        .sort_unstable_by_key(|allocation| (Reverse(allocation.tile.size), allocation.light.index(), allocation.index));
    let mut used = 0;
    for allocation in allocations.iter_mut() {
        allocation.tile.origin = [even_bits(used), even_bits(used >> 1)];
        used += allocation.tile.size.pow(2);
    }
    allocations.sort_unstable_by_key(|allocation| (allocation.light.index(), allocation.index));
}

/// Doubles tiles, round after round and the earliest first, while they fit.
fn grow(allocations: &mut [Allocation], side: u32) {
    let mut free = side.pow(2) - allocations.iter().map(|allocation| allocation.tile.size.pow(2)).sum::<u32>();
    for _ in 0..side.ilog2() {
        for size in allocations.iter_mut().map(|allocation| &mut allocation.tile.size) {
            if let Some(left) = free.checked_sub(3 * size.pow(2)) {
                (free, *size) = (left, 2 * *size);
            }
        }
    }
}

impl Atlas {
    /// Divides an atlas of `side` texels. If it is `reused` for light after light, each light has all of it.
    /// Returns how many lights in view got no tile, and how many lights asked.
    pub fn lay_out(&mut self, requests: impl Iterator<Item = Request>, side: u32, reused: bool) -> (usize, usize) {
        self.requests.clear();
        self.requests.extend(requests);
        let (asked, smallest) = (self.requests.len(), SMALLEST_TILE.min(side / 4));
        // A cascade covers far more ground than a lamp's map.
        let size = |request: &Request| if request.is_sun { 2 * smallest } else { smallest };

        self.requests
            .sort_unstable_by(|a, b| b.importance.total_cmp(&a.importance).then(a.light.index().cmp(&b.light.index())));
        let (mut free, mut dropped) = (side.pow(2), 0);
        self.requests.retain(|request| {
            let left = free.checked_sub(request.count * size(request).pow(2));
            free = if reused { free } else { left.unwrap_or(0) };
            dropped += usize::from(left.is_none() && request.importance > 0.0);
            left.is_some()
        });

        // Sizes must not follow the camera, or shadows would pop as it moves.
        self.requests.sort_unstable_by_key(|request| (!request.is_sun, request.light.index()));
        self.allocations.clear();
        for request in &self.requests {
            let tile = Tile { origin: [0; 2], size: size(request) };
            self.allocations.extend((0..request.count).map(|index| Allocation { light: request.light, index, tile }));
        }
        for allocations in self.allocations.chunk_by_mut(|a, b| !reused || a.light == b.light) {
            grow(allocations, side);
            pack(allocations);
        }
        (dropped, asked)
    }

    pub fn tiles(&self) -> impl Iterator<Item = (Handle<Light>, impl Iterator<Item = Tile>)> {
        let lights = self.allocations.chunk_by(|a, b| a.light == b.light);
        lights.map(|allocations| (allocations[0].light, allocations.iter().map(|allocation| allocation.tile)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tiles_stay_inside_and_apart_and_the_least_important_go_without() {
        let mut atlas = Atlas::default();
        for lights in [1, 2, 7, 40, 200] {
            let request = |index: u64| Request {
                light: Handle::from_bits(index),
                count: [4, 1, 6][index.min(1 + index % 2) as usize],
                is_sun: index == 0,
                importance: 1000.0 - index as f64,
            };
            let (dropped, asked) = atlas.lay_out((0..lights).map(request), 2048, false);
            assert_eq!((asked, dropped > 0), (lights as usize, lights == 200));
            assert!(atlas.tiles().map(|(light, _)| light.index() as usize).eq(0..asked - dropped));

            let tiles: Vec<_> = atlas.tiles().flat_map(|(_, tiles)| tiles).collect();
            for (index, a) in tiles.iter().enumerate() {
                assert!(a.origin.iter().all(|origin| origin + a.size <= 2048));
                let apart = |b: &Tile| {
                    (0..2).any(|i| a.origin[i] + a.size <= b.origin[i] || b.origin[i] + b.size <= a.origin[i])
                };
                assert!(tiles[..index].iter().all(apart));
            }
        }
    }
}

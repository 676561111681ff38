//! A bounding volume hierarchy over the objects' boxes, so that culling a view costs in proportion to what it sees.
//!
//! There are two trees. An object starts in the still one, and goes to the other when it first changes, so that the few
//! objects that move do not spoil the tree of the many that stay.
//!
//! A tree is complete and binary, and split at medians, so it needs no pointers: node `n` has the children `2n` and
//! `2n + 1`, and the leaves share the entries evenly. An object that moves stays in its leaf, which is refitted. A leaf
//! that has grown that way is loose, as are objects added since the tree was built. The tree is built again once the
//! tests of loose entries have cost as much as building does, so a scene that moves little, or has few views, seldom
//! pays for it.

use std::ops::Range;

use glam::DVec3;

use super::{
    batch::State,
    frustum::{Frustum, Sides, set_bits},
    viewpoint::Viewpoint,
};
use crate::scene::Bounds;

/// The most entries in a leaf.
const LEAF_SIZE: usize = 32;
/// A leaf is loose once its diagonal is this many times what it was when the tree was built.
const LOOSE_GROWTH: f64 = 1.5;
/// This many of a node's entries tell its longest axis well enough.
const AXIS_SAMPLES: usize = 16;
/// Building takes about as long as testing every entry this many times.
const BUILD_COST: usize = 24;

/// An object's box.
#[derive(Clone, Copy)]
pub struct Entry {
    pub center: DVec3,
    pub half_size: DVec3,
    /// The instance's index.
    pub index: u32,
    /// `None` once the object has left. The entry stays until the tree is built again.
    state: Option<State>,
}

/// The centre and the half size of an object's box, and how it is drawn.
pub type Placed = (DVec3, DVec3, State);

#[derive(Clone, Copy, Default)]
struct Node {
    bounds: Bounds,
    /// The same box, a little larger, so that rounding never culls a node that has a visible entry.
    center: DVec3,
    half_size: DVec3,
    /// The first child has the entries that were below `split` on this axis.
    axis: usize,
    split: f64,
    /// A leaf is loose while its radius is above this.
    tight_radius: f64,
    needs_refit: bool,
}

#[derive(Default)]
pub struct Bvh {
    still: Tree,
    moving: Tree,
}

#[derive(Default)]
struct Tree {
    /// The entries of each leaf in turn, then those added since the tree was built.
    entries: Vec<Entry>,
    /// How many of the entries are in leaves.
    built: usize,
    /// The root is node 1, and the second half are the leaves. There are none before the first build.
    nodes: Vec<Node>,
    /// By instance index: the place of its entry, and its leaf. Node 0, which is no part of the tree, stands for none.
    places: Vec<Option<(u32, u32)>>,
    /// How many loose entries were tested since the tree was built.
    loose_tests: usize,
}

fn bounds_of(entries: &[Entry]) -> Bounds {
    let boxes = entries.iter().filter(|entry| entry.state.is_some()).map(|it| Bounds::around(it.center, it.half_size));
    boxes.fold(Bounds::EMPTY, Bounds::union)
}

fn node_count(entries: usize) -> usize {
    2 * entries.div_ceil(LEAF_SIZE).next_power_of_two()
}

impl Bvh {
    /// Gives an instance its box and state, or with `None` takes them away.
    pub fn set(&mut self, index: u32, placed: Option<Placed>) {
        let has_moved_before = self.moving.has(index);
        if has_moved_before || placed.is_some() && self.still.has(index) {
            if !has_moved_before {
                self.still.set(index, None);
            }
            self.moving.set(index, placed);
        } else {
            self.still.set(index, placed);
        }
    }

    /// Brings the nodes up to date after calls of [`set`](Self::set), and returns the box around every entry.
    pub fn refit(&mut self) -> Bounds {
        self.still.refit().union(self.moving.refit())
    }

    /// Calls `visit` with each entry that touches `frustum`. Each tree's come roughly from near to far.
    pub fn cull(&mut self, viewpoint: &Viewpoint, frustum: &Frustum, mut visit: impl FnMut(&Entry, State)) {
        for tree in [&mut self.still, &mut self.moving] {
            tree.cull(viewpoint, frustum, &mut visit);
        }
    }
}

impl Tree {
    fn has(&self, index: u32) -> bool {
        self.places.get(index as usize).is_some_and(Option::is_some)
    }

    fn set(&mut self, index: u32, placed: Option<Placed>) {
        let (center, half_size) = placed.map(|(center, half_size, _)| (center, half_size)).unwrap_or_default();
        let entry = Entry { center, half_size, index, state: placed.map(|(.., state)| state) };
        self.places.resize(self.places.len().max(index as usize + 1), None);
        let Some((place, leaf)) = self.places[index as usize] else {
            self.places[index as usize] = placed.map(|_| (self.entries.len() as u32, 0));
            return self.entries.extend(placed.map(|_| entry));
        };
        self.entries[place as usize] = entry;
        let mut node = leaf as usize;
        while node > 0 && !std::mem::replace(&mut self.nodes[node].needs_refit, true) {
            node /= 2;
        }
    }

    fn refit(&mut self) -> Bounds {
        // A later build must not allocate, since its frame may be one in which nothing is added.
        self.nodes.reserve(node_count(self.entries.len()).saturating_sub(self.nodes.len()));
        if self.nodes.is_empty() || self.entries.len() > 2 * self.built {
            self.build();
        }
        self.refit_node(1).union(bounds_of(&self.entries[self.built..]))
    }

    fn cull(&mut self, viewpoint: &Viewpoint, frustum: &Frustum, visit: &mut impl FnMut(&Entry, State)) {
        if self.loose_tests > BUILD_COST * self.entries.len() {
            self.build();
        }
        let added = &self.entries[self.built..];
        let mut query = Query { tree: self, viewpoint, frustum, visit, loose_tests: added.len() };
        if !self.nodes.is_empty() {
            query.descend(1, Sides::ALL);
        }
        added.chunks(LEAF_SIZE).for_each(|entries| query.test(entries, Sides::ALL));
        self.loose_tests += query.loose_tests;
    }

    fn is_leaf(&self, node: usize) -> bool {
        2 * node >= self.nodes.len()
    }

    /// The places of the entries under a node.
    fn entries_of(&self, node: usize) -> Range<usize> {
        let depth = node.ilog2();
        let start = |node: usize| (((node - (1 << depth)) as u64 * self.built as u64) >> depth) as usize;
        start(node)..start(node + 1)
    }

    fn build(&mut self) {
        self.entries.iter().for_each(|entry| self.places[entry.index as usize] = None);
        self.entries.retain(|entry| entry.state.is_some());
        (self.built, self.loose_tests) = (self.entries.len(), 0);
        self.nodes.clear();
        self.nodes.resize(node_count(self.built), Node { needs_refit: true, ..Node::default() });
        let first_leaf = self.nodes.len() / 2;
        (1..first_leaf).for_each(|node| self.split(node));
        self.refit_node(1);
        for leaf in first_leaf..self.nodes.len() {
            self.nodes[leaf].tight_radius = LOOSE_GROWTH * self.nodes[leaf].half_size.length();
            for place in self.entries_of(leaf) {
                self.places[self.entries[place].index as usize] = Some((place as u32, leaf as u32));
            }
        }
    }

    /// Divides a node's entries between its children, along the axis on which their centres are spread the most.
    fn split(&mut self, node: usize) {
        let (all, first_half) = (self.entries_of(node), self.entries_of(2 * node).len());
        let entries = &mut self.entries[all];
        let sample = entries.iter().step_by(entries.len().div_ceil(AXIS_SAMPLES));
        let spread = sample.map(|entry| Bounds::new(entry.center, entry.center)).fold(Bounds::EMPTY, Bounds::union);
        let axis = spread.half_size().max_position();
        let (_, median, _) =
            entries.select_nth_unstable_by(first_half, |a, b| a.center[axis].total_cmp(&b.center[axis]));
        (self.nodes[node].axis, self.nodes[node].split) = (axis, median.center[axis]);
    }

    fn refit_node(&mut self, node: usize) -> Bounds {
        if std::mem::take(&mut self.nodes[node].needs_refit) {
            let bounds = match self.is_leaf(node) {
                true => bounds_of(&self.entries[self.entries_of(node)]),
                false => self.refit_node(2 * node).union(self.refit_node(2 * node + 1)),
            };
            let (center, half_size) = (bounds.center(), bounds.half_size());
            let half_size = half_size + 8.0 * f64::EPSILON * (center.abs() + half_size);
            self.nodes[node] = Node { bounds, center, half_size, ..self.nodes[node] };
        }
        self.nodes[node].bounds
    }
}

/// One walk through the tree. A side that has a whole node within it is not tested below that node.
struct Query<'a, V> {
    tree: &'a Tree,
    viewpoint: &'a Viewpoint,
    frustum: &'a Frustum,
    visit: &'a mut V,
    loose_tests: usize,
}

impl<V: FnMut(&Entry, State)> Query<'_, V> {
    fn descend(&mut self, index: usize, sides: Sides) {
        let (tree, node) = (self.tree, &self.tree.nodes[index]);
        if node.bounds.is_empty() {
            return;
        }
        let Some(sides) = self.frustum.sides_cutting(node.center, node.half_size, sides) else { return };
        if tree.is_leaf(index) {
            let entries = &tree.entries[tree.entries_of(index)];
            if sides != Sides::NONE && node.half_size.length_squared() > node.tight_radius.powi(2) {
                self.loose_tests += entries.len();
            }
            return self.test(entries, sides);
        }
        let is_second_nearer = match self.viewpoint.lens.perspective {
            true => self.viewpoint.eye[node.axis] > node.split,
            false => self.viewpoint.forward()[node.axis] < 0.0,
        };
        let nearer = 2 * index + usize::from(is_second_nearer);
        self.descend(nearer, sides);
        self.descend(nearer ^ 1, sides);
    }

    /// Visits the visible ones of a leaf's worth of entries.
    fn test(&mut self, entries: &[Entry], sides: Sides) {
        for index in set_bits(self.frustum.touches_each(entries, |entry| (entry.center, entry.half_size), sides)) {
            if let Some(state) = entries[index].state {
                (self.visit)(&entries[index], state);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;
    use crate::scene::{Lens, facing};

    const STATE: State = State { material: 0, mesh: 0, mirrored: false };

    fn point(reach: f64) -> impl Strategy<Value = DVec3> {
        proptest::array::uniform3(-reach..reach).prop_map(DVec3::from)
    }

    fn placed() -> impl Strategy<Value = Option<(DVec3, DVec3)>> {
        let half_size = prop_oneof![20 => point(0.5), 1 => point(30.0), 1 => Just(DVec3::ZERO)];
        proptest::option::weighted(0.9, (point(20.0), half_size.prop_map(DVec3::abs)))
    }

    fn viewpoint() -> impl Strategy<Value = Viewpoint> {
        (point(25.0), point(1.0), 0.1..3.0, 5.0..60.0, any::<bool>()).prop_map(|(eye, direction, width, far, cone)| {
            Viewpoint::new(eye, facing(direction), Lens::square(if cone { width } else { 5.0 * width }, 0.1..far, cone))
        })
    }

    /// Whether some corner of the box is on the inner side of each plane of the clip volume, and the box is in reach.
    fn is_seen(viewpoint: &Viewpoint, (center, half_size): (DVec3, DVec3)) -> bool {
        let clip_from_view = viewpoint.lens.clip_from_view();
        let corners = Bounds::around(center, half_size).corners();
        let sides = corners.map(|corner| {
            let clip = clip_from_view * viewpoint.in_view(corner).extend(1.0);
            [clip.w + clip.x, clip.w - clip.x, clip.w + clip.y, clip.w - clip.y, clip.w - clip.z, clip.z]
        });
        Bounds::around(center, half_size).distance_to(viewpoint.eye) <= 1.1 * viewpoint.lens.far
            && (0..6).all(|plane| sides.iter().any(|corner| corner[plane] >= 0.0))
    }

    fn culled(tree: &mut Bvh, viewpoint: &Viewpoint) -> Vec<u32> {
        let mut visited = Vec::new();
        let frustum = viewpoint.frustum().within(1.1 * viewpoint.lens.far);
        tree.cull(viewpoint, &frustum, |entry, _| visited.push(entry.index));
        visited
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn it_finds_what_testing_every_box_finds_while_boxes_come_move_and_go(
            frames in proptest::collection::vec(
                (proptest::collection::vec((0.0..1.0, placed()), 0..150), proptest::collection::vec(viewpoint(), 6)),
                1..12,
            ),
            origin in prop_oneof![Just(0.0), Just(1e7)],
        ) {
            let (mut tree, mut boxes) = (Bvh::default(), Vec::new());
            for (frame, (changes, viewpoints)) in frames.into_iter().enumerate() {
                for (share, placed) in changes {
                    let index = (share * (200 + 20 * frame) as f64) as usize;
                    boxes.resize(boxes.len().max(index + 1), None);
                    boxes[index] = placed.map(|(center, half_size)| (center + origin, half_size));
                    tree.set(index as u32, boxes[index].map(|(center, half_size)| (center, half_size, STATE)));
                }
                let all = boxes.iter().flatten().map(|&(center, half_size)| Bounds::around(center, half_size));
                prop_assert_eq!(tree.refit(), all.fold(Bounds::EMPTY, Bounds::union));
                for mut viewpoint in viewpoints {
                    viewpoint.eye += origin;
                    let mut found = culled(&mut tree, &viewpoint);
                    found.sort_unstable();
                    let seen = (0..).zip(&boxes).filter(|(_, placed)| placed.is_some_and(|it| is_seen(&viewpoint, it)));
                    prop_assert_eq!(found, Vec::from_iter(seen.map(|(index, _)| index)));
                }
            }
        }
    }

    /// A row of boxes along X, in an order that `stride` shuffles.
    fn row(tree: &mut Bvh, stride: u32) {
        (0..1024)
            .for_each(|index| tree.set(index, Some((DVec3::X * f64::from(index * stride % 1024), DVec3::ONE, STATE))));
        tree.refit();
    }

    #[test]
    fn it_is_built_again_only_once_loose_leaves_have_cost_as_much() {
        let (mut tree, across) =
            (Bvh::default(), Viewpoint::cone(DVec3::new(500.0, 0.0, 9.0), DVec3::NEG_Z, 1.0, 0.1..99.0));
        (0..2).for_each(|_| row(&mut tree, 1));
        let count = culled(&mut tree, &across).len();
        assert_eq!(tree.moving.loose_tests, 0);

        row(&mut tree, 389);
        let costs = Vec::from_iter((0..3 * BUILD_COST).map(|_| {
            assert_eq!(culled(&mut tree, &across).len(), count);
            tree.moving.loose_tests
        }));
        assert!(costs[..BUILD_COST].is_sorted() && costs[0] > 900 && costs[2 * BUILD_COST..].iter().all(|it| *it == 0));
    }

    #[test]
    fn leaves_are_visited_from_near_to_far() {
        let mut tree = Bvh::default();
        row(&mut tree, 1);
        let from = |x: f64| Viewpoint::cone(DVec3::X * x, DVec3::X * -x.signum(), 1.0, 0.1..1e4);
        let mut leaves =
            |viewpoint| Vec::from_iter(culled(&mut tree, &viewpoint).iter().map(|index| index / LEAF_SIZE as u32));
        let [rising, falling] = [leaves(from(-9.0)), leaves(from(2000.0))];
        assert!(rising.len() == 1024 && rising.is_sorted() && rising.iter().rev().eq(&falling));
    }
}

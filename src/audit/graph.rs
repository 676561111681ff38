//! One frame as a graph: its work, its images, and the bytes that move between them.

use std::collections::{HashMap, HashSet};

use serde::Serialize;

use super::place::{Place, RENDER_PASS, WorkKey};
use crate::{
    description::{FrameDescription, Region, Resource, Subresources, Work},
    report::PlanReport,
};

#[derive(Debug, Default, Serialize)]
pub struct Graph {
    /// In the order that they run. Dispatches that touch no render target are left out.
    pub nodes: Vec<Node>,
    /// In the order of their first use. Material textures are left out.
    pub images: Vec<GraphImage>,
    pub edges: Vec<Edge>,
    #[serde(skip)]
    node_of_work: HashMap<WorkKey, usize>,
    #[serde(skip)]
    index_of_image: HashMap<usize, usize>,
}

#[derive(Debug, Serialize)]
pub struct Node {
    /// `render pass`, `copy`, `blit`, `clear`, `resolve`, `dispatch` or `present`.
    pub kind: &'static str,
    pub name: String,
    pub event: Option<u64>,
    /// Those of its edges, and of the buffers that it transfers.
    pub bytes: u64,
}

#[derive(Debug, Serialize)]
pub struct GraphImage {
    pub name: String,
    pub format: String,
    pub size: [u32; 3],
    pub samples: u32,
}

#[derive(Debug, Serialize)]
pub struct Edge {
    pub node: usize,
    pub image: usize,
    /// `load`, `store`, `sample`, `transfer_read`, `transfer_write`, or one that is not priced: `tile`, `present`,
    /// `shader_read` or `shader_write`.
    pub kind: &'static str,
    pub bytes: u64,
}

impl Node {
    pub fn is_render_pass(&self) -> bool {
        self.kind == RENDER_PASS
    }
}

impl Graph {
    /// `report` is the ledger's of the same frame.
    pub(super) fn of(frame: &FrameDescription, report: &PlanReport) -> Self {
        let (mut graph, mut priced) = (Self::default(), report.render_passes.iter());
        let is_target = |part: &&Subresources| frame.images[part.image].is_target;
        let unpriced = |resources: &[Resource], kind| -> Vec<_> {
            resources.iter().filter_map(Resource::image).filter(is_target).map(|part| (part.image, kind, 0)).collect()
        };
        for (work, place) in frame.work.iter().zip(Place::all(frame, 0)) {
            let (mut edges, mut buffer_bytes) = (Vec::new(), 0);
            match work {
                Work::RenderPass(pass) => {
                    let (repeats, mut seen) = (u64::from(pass.repeats), HashSet::new());
                    let reads = pass.subpasses.iter().flat_map(|it| it.read_images()).filter(is_target);
                    let reads = reads.filter(|part| seen.insert(*part));
                    edges.extend(reads.map(|part| (part.image, "sample", frame.bytes_of(part) * repeats)));
                    let reported = priced.next().into_iter().flat_map(|it| &it.attachments);
                    for (attachment, moved) in pass.attachments.iter().zip(reported) {
                        let (image, before) = (attachment.view.image, edges.len());
                        let sides = [("load", moved.load_bytes), ("store", moved.store_bytes)];
                        edges.extend(sides.iter().filter(|it| it.1 > 0).map(|it| (image, it.0, it.1 * repeats)));
                        edges.extend((edges.len() == before).then_some((image, "tile", 0)));
                    }
                    edges.extend(pass.subpasses.iter().flat_map(|it| unpriced(&it.writes, "shader_write")));
                }
                Work::Transfer(transfer) => {
                    let edge = |side: &Option<Region>, kind| {
                        side.as_ref().and_then(|it| Some((it.resource.image()?.image, kind, frame.bytes_in(it))))
                    };
                    edges.extend(edge(&transfer.from, "transfer_read"));
                    edges.extend(edge(&transfer.into, "transfer_write"));
                    let buffers = transfer.regions().filter(|region| region.resource.image().is_none());
                    buffer_bytes = buffers.map(|region| frame.bytes_in(region)).sum();
                }
                Work::Dispatch(dispatch) => {
                    edges.extend(unpriced(&dispatch.reads, "shader_read"));
                    edges.extend(unpriced(&dispatch.writes, "shader_write"));
                }
                Work::Present(part) => edges.push((part.image, "present", 0)),
                Work::Discard(_) => {}
            }
            if place.noun == RENDER_PASS || !edges.is_empty() || buffer_bytes > 0 {
                graph.add(frame, &place, edges, buffer_bytes);
            }
        }
        graph
    }

    /// A run of like commands, such as the blits of a mip chain, is one node.
    fn add(
        &mut self,
        frame: &FrameDescription,
        place: &Place,
        edges: Vec<(usize, &'static str, u64)>,
        buffer_bytes: u64,
    ) {
        if place.noun == RENDER_PASS
            || self.nodes.last().is_none_or(|last| (last.kind, &last.name) != (place.noun, &place.name))
        {
            self.nodes.push(Node { kind: place.noun, name: place.name.clone(), event: place.event(), bytes: 0 });
        }
        let node = self.nodes.len() - 1;
        self.nodes[node].bytes += buffer_bytes + edges.iter().map(|(_, _, bytes)| bytes).sum::<u64>();
        self.node_of_work.insert(place.key, node);
        for (index, kind, bytes) in edges {
            let image = *self.index_of_image.entry(index).or_insert_with(|| {
                let it = &frame.images[index];
                let format = format!("{:?}", it.format.format);
                self.images.push(GraphImage { name: it.name.clone(), format, size: it.size, samples: it.samples });
                self.images.len() - 1
            });
            let mut of_node = self.edges.iter_mut().rev().take_while(|edge| edge.node == node);
            match of_node.find(|edge| (edge.image, edge.kind) == (image, kind)) {
                Some(edge) => edge.bytes += bytes,
                None => self.edges.push(Edge { node, image, kind, bytes }),
            }
        }
    }

    pub fn bytes(&self) -> u64 {
        self.nodes.iter().map(|node| node.bytes).sum()
    }

    pub(super) fn node_of(&self, work: WorkKey) -> Option<usize> {
        self.node_of_work.get(&work).copied()
    }

    pub(super) fn image_at(&self, node: usize, name: &str) -> Option<usize> {
        self.edges.iter().find(|edge| edge.node == node && self.images[edge.image].name == name).map(|edge| edge.image)
    }
}

//! The tree of nodes, and the part of it that is shown.

use glam::{DAffine3, DMat4, DVec4};

use super::{
    report::Warnings,
    schema::{Document, Int, Node},
};
use crate::files::{
    animation::rig::{LocalTransform, Rig, Trs},
    failure::{Context, Outcome, require},
};

/// Every node at rest. Nodes must form trees: sharing one between parents could double the scene at every level.
pub fn rig(nodes: &[Node], warnings: &Warnings) -> Outcome<Rig> {
    let mut parents = vec![None; nodes.len()];
    for (parent, node) in nodes.iter().enumerate() {
        let last_row = node.matrix.as_deref().map(|matrix| DMat4::from_cols_array(matrix).row(3));
        if last_row.is_some_and(|row| !row.abs_diff_eq(DVec4::W, 1e-4)) {
            warnings
                .add(format!("the matrix of node {parent} is not affine, or is transposed; its last row is ignored"));
        }
        for child in &node.children {
            child.of(nodes, "node").within(format_args!("the children of node {parent}"))?;
            let alone = parents[child.0].replace(parent).is_none();
            require!(alone, "node {child} is a child twice, so it is shared or in a cycle; nodes must form trees");
        }
    }
    let mut order: Vec<_> = (0..nodes.len()).filter(|&node| parents[node].is_none()).collect();
    let mut visited = 0;
    while let Some(&node) = order.get(visited) {
        order.extend(nodes[node].children.iter().map(|child| child.0));
        visited += 1;
    }
    if order.len() < nodes.len() {
        order.sort_unstable();
        let unreached = order.iter().zip(0..).take_while(|&(&node, place)| node == place).count();
        return Err(format!("the nodes form a cycle at or above node {unreached}"));
    }
    Ok(Rig { parents, order, rest: nodes.iter().map(local).collect(), tracks: Vec::new() })
}

fn local(node: &Node) -> LocalTransform {
    // A few writers put an identity matrix beside the parts that really place the node.
    match node.matrix.as_deref().map(DMat4::from_cols_array).filter(|&matrix| matrix != DMat4::IDENTITY) {
        Some(matrix) => LocalTransform::Matrix(DAffine3::from_mat4(matrix)),
        None => LocalTransform::Parts(Trs {
            translation: node.translation.unwrap_or(Trs::IDENTITY.translation),
            rotation: node.rotation.unwrap_or(Trs::IDENTITY.rotation),
            scale: node.scale.unwrap_or(Trs::IDENTITY.scale),
        }),
    }
}

/// For each node, whether it is in the chosen scene: the one asked for, else the file's default, else the first.
/// A file without scenes shows all its nodes.
pub fn members(document: &Document, rig: &Rig, asked: Option<&str>) -> Outcome<Vec<bool>> {
    let scene = match (asked, document.scene) {
        (Some(asked), _) => {
            let names: Vec<_> = document.scenes.iter().map(|scene| scene.name.as_deref()).collect();
            Some(&document.scenes[choose("scene", asked, &names)?])
        }
        (None, Some(default)) => Some(default.of(&document.scenes, "scene")?),
        (None, None) => document.scenes.first(),
    };
    let mut roots = vec![scene.is_none(); document.nodes.len()];
    for root in scene.iter().flat_map(|scene| &scene.nodes) {
        root.of(&document.nodes, "node").within("the scene")?;
        roots[root.0] = true;
    }
    Ok(rig.mark_descendants(roots))
}

/// Says why there is nothing to draw, and which other scene to ask for if one has nodes.
pub fn explain_empty_scene(document: &Document, members: &[bool]) -> String {
    let is_shown = |node: &Int| members.get(node.0) == Some(&true);
    match document.scenes.iter().position(|scene| !scene.nodes.iter().all(is_shown)) {
        Some(other) => format!("the scene has nothing to draw; the file has another: pass --scene {other}"),
        None if document.meshes.is_empty() => "the scene has nothing to draw: the file has no meshes".into(),
        None => "the scene has nothing to draw: none of its visible nodes has a usable mesh".into(),
    }
}

/// The members whose meshes and lights `KHR_node_visibility` does not hide.
pub fn visible(document: &Document, rig: &Rig, members: &[bool]) -> Vec<usize> {
    let marked = document.nodes.iter().map(|node| node.extensions.visibility.visible == Some(false));
    let hidden = rig.mark_descendants(marked.collect());
    (0..members.len()).filter(|&node| members[node] && !hidden[node]).collect()
}

/// Finds an item by its index, its name, or its name in another letter case.
pub fn choose(kind: &str, asked: &str, names: &[Option<&str>]) -> Outcome<usize> {
    let named = |same: &dyn Fn(&str) -> bool| names.iter().position(|name| name.is_some_and(same));
    let found = asked.parse().ok().filter(|&index| index < names.len());
    let found = found.or_else(|| named(&|name| name == asked));
    found.or_else(|| named(&|name| name.to_lowercase() == asked.to_lowercase())).ok_or_else(|| {
        let entry = |(index, name): (usize, &Option<&str>)| match name {
            Some(name) => format!("{index} {name:?}"),
            None => index.to_string(),
        };
        let entries: Vec<_> = names.iter().enumerate().map(entry).collect();
        format!(
            "there is no {kind} {asked:?}; it has {}",
            if names.is_empty() { "none".into() } else { entries.join(", ") }
        )
    })
}

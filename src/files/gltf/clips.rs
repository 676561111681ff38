//! Choosing among a file's animations, and reading their keyframes.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use super::{
    Source,
    accessor::Accessor,
    hierarchy::choose,
    schema::{Animation, Channel, Int},
};
use crate::files::{
    animation::track::{Interpolation, Property, Track},
    failure::{Context, Outcome, require},
};

/// The tracks of the clip asked for; else the tracks of all clips, or of the first if two drive the same property.
pub fn tracks(source: &Source, asked: Option<&str>) -> Outcome<Vec<Track>> {
    let clips = &source.document.animations;
    let chosen = match asked {
        Some(asked) => {
            let index = choose("animation", asked, &clips.iter().map(|clip| clip.name.as_deref()).collect::<Vec<_>>())?;
            index..index + 1
        }
        None if drive_the_same_property(clips) => 0..1,
        None => 0..clips.len(),
    };
    let (mut reader, mut tracks, mut driven) = (Reader { source, numbers: HashMap::new() }, Vec::new(), HashSet::new());
    for index in chosen {
        for channel in &clips[index].channels {
            let track = reader.track(&clips[index], channel).within(format_args!("animation {index}"))?;
            tracks.extend(track.filter(|track| driven.insert((track.node, track.property))));
        }
    }
    Ok(tracks)
}

fn drive_the_same_property(clips: &[Animation]) -> bool {
    let mut owners = HashMap::new();
    clips.iter().enumerate().any(|(index, clip)| {
        let mut targets = clip.channels.iter().filter_map(|channel| Some((channel.target.node?, &channel.target.path)));
        targets.any(|target| *owners.entry(target).or_insert(index) != index)
    })
}

struct Reader<'a> {
    source: &'a Source<'a>,
    /// A cache of the accessors read so far, since tracks commonly share their times.
    numbers: HashMap<Int, Arc<Vec<f32>>>,
}

impl Reader<'_> {
    /// `None` for a channel that drives nothing which is read.
    fn track(&mut self, clip: &Animation, channel: &Channel) -> Outcome<Option<Track>> {
        let document = self.source.document;
        let Some(node) = channel.target.node else { return Ok(None) };
        let mesh = node.of(&document.nodes, "node")?.mesh.map(|mesh| mesh.of(&document.meshes, "mesh")).transpose()?;
        let targets = mesh.and_then(|mesh| mesh.primitives.iter().map(|primitive| primitive.targets.len()).max());
        let (property, width) = match (channel.target.path.as_str(), targets) {
            ("translation", _) => (Property::Translation, 3),
            ("rotation", _) => (Property::Rotation, 4),
            ("scale", _) => (Property::Scale, 3),
            ("weights", Some(targets @ 1..)) => (Property::Weights, targets),
            _ => return Ok(None),
        };
        let keyframes = channel.sampler.of(&clip.samplers, "sampler")?;
        let (interpolation, values_per_key) = match keyframes.interpolation.as_deref().unwrap_or("LINEAR") {
            "LINEAR" => (Interpolation::Linear, 1),
            "STEP" => (Interpolation::Step, 1),
            "CUBICSPLINE" => (Interpolation::CubicSpline, 3),
            other => return Err(format!("unknown interpolation {other:?}")),
        };
        if property == Property::Weights {
            self.source.geometry.claim(width, size_of::<f64>())?;
        }
        let (times, values) = (self.numbers(keyframes.input)?, self.numbers(keyframes.output)?);
        let needed = times.len().saturating_mul(values_per_key * width);
        require!(
            values.len() >= needed,
            "{} keys of node {node} need {needed} numbers, not {}",
            times.len(),
            values.len()
        );
        // Checking costs as much as a copy would, however many tracks share the times.
        self.source.geometry.claim(times.len(), 1)?;
        if times.is_empty() || !times.is_sorted() || !times.iter().all(|time| time.is_finite()) {
            self.source.warnings.add(format!("a track of node {node} is skipped: its times are not finite and rising"));
            return Ok(None);
        }
        Ok(Some(Track { node: node.0, property, interpolation, times, values, width }))
    }

    fn numbers(&mut self, accessor: Int) -> Outcome<Arc<Vec<f32>>> {
        if !self.numbers.contains_key(&accessor) {
            self.numbers.insert(accessor, Accessor::open(self.source, accessor)?.numbers(self.source)?.into());
        }
        Ok(self.numbers[&accessor].clone())
    }
}

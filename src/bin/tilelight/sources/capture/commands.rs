//! Gathers the captured commands into command buffers, and numbers them as RenderDoc's event browser does.
//!
//! Each call of the frame that is not a command is one event. A submitted or executed command buffer then takes one for
//! its beginning, one for each command, and one for its end.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use serde_json::{Value, json};

use super::chunks::{descriptor_writes, list, number, written_views};

/// The commands that set a bit of a draw's dynamic state, with their argument and the bit.
const DYNAMIC_STATES: [(&str, &str, u64); 3] = [
    ("vkCmdSetDepthTestEnable", "depth_test_enable", 1),
    ("vkCmdSetDepthWriteEnable", "depth_write_enable", 2),
    ("vkCmdSetStencilTestEnable", "stencil_test_enable", 4),
];

/// The beginnings of the commands whose use of images cannot be followed.
const UNSEEN: [&str; 3] = ["vkCmdTraceRays", "vkCmdBindDescriptorBuffers", "vkCmdExecuteGenerated"];

#[derive(Default)]
pub struct Commands {
    /// The last event so far, once the frame has begun.
    event: Option<u64>,
    recording: HashMap<u64, CommandBuffer>,
    /// The count of events in each command buffer that has ended.
    lengths: HashMap<u64, u64>,
    /// The bind point of each descriptor update template.
    templates: HashMap<u64, u64>,
    pub not_seen: BTreeSet<String>,
}

#[derive(Default)]
struct CommandBuffer {
    records: Vec<Value>,
    /// The last event so far, counted from the command buffer's beginning.
    event: u64,
    bound: HashMap<u64, Bound>,
    dynamic_state: u64,
    /// The queries and transform feedback that are active.
    observers: u32,
    is_conditional: bool,
}

/// The state of one bind point.
#[derive(Default)]
struct Bound {
    pipeline: u64,
    sets: BTreeMap<u64, u64>,
    /// The view at each set, binding and element.
    pushed: BTreeMap<[u64; 3], u64>,
}

impl Commands {
    /// Keeps a command, and gives back any other call, or the record of a command buffer that has ended.
    pub fn translate(&mut self, mut call: Value) -> Option<Value> {
        let (name, handle) = (call["call"].as_str()?.to_owned(), number(&call, "command_buffer"));
        match &*name {
            "Internal::Beginning of Capture" => self.event = Some(0),
            "vkBeginCommandBuffer" => _ = self.recording.insert(handle, CommandBuffer::default()),
            "vkEndCommandBuffer" => {
                let CommandBuffer { records, event, .. } = self.recording.remove(&handle)?;
                self.lengths.insert(handle, event);
                return Some(json!({"call": "commands", "handle": handle, "commands": records}));
            }
            _ if name.starts_with("vkCmd") => self.command(&name, handle, call)?,
            _ => {
                self.event = self.event.map(|event| event + 1);
                match &*name {
                    "vkQueueSubmit" => self.number_submits(&mut call)?,
                    "vkCreateDescriptorUpdateTemplate" => {
                        self.templates.insert(number(&call, "handle"), number(&call, "pipeline_bind_point"));
                    }
                    _ => {}
                }
                return Some(call);
            }
        }
        None
    }

    /// The event at which each command buffer begins. `event` moves past them all.
    fn place(lengths: &HashMap<u64, u64>, handles: impl Iterator<Item = u64>, event: &mut u64) -> Value {
        let first_event = |handle| {
            let first = *event + 1;
            *event = first.saturating_add(lengths.get(&handle).unwrap_or(&0) + 1).min(u32::MAX.into());
            first
        };
        handles.map(first_event).collect()
    }

    fn number_submits(&mut self, call: &mut Value) -> Option<()> {
        let (event, submits) = (self.event.as_mut()?, call["p_submits"].as_array_mut()?);
        // RenderDoc marks an empty submission with an event.
        *event += u64::from(submits.is_empty());
        for submit in submits.iter_mut().filter(|it| it.is_object()) {
            let infos = list(submit, "p_command_buffer_infos").iter().map(|it| number(it, "command_buffer"));
            let handles: Vec<_> =
                list(submit, "p_command_buffers").iter().filter_map(Value::as_u64).chain(infos).collect();
            *event += u64::from(handles.is_empty());
            submit["events"] = Self::place(&self.lengths, handles.into_iter(), event);
        }
        Some(())
    }

    fn command(&mut self, name: &str, handle: u64, mut call: Value) -> Option<()> {
        let commands = self.recording.get_mut(&handle)?;
        commands.event += 1;
        call["event"] = commands.event.into();
        if let Some(point) = self.templates.get(&number(&call, "descriptor_update_template")) {
            call["pipeline_bind_point"] = (*point).into();
        }
        if name == "vkCmdExecuteCommands" {
            let handles = list(&call, "p_command_buffers").iter().filter_map(Value::as_u64);
            call["events"] = Self::place(&self.lengths, handles, &mut commands.event);
            // The call has a second event after its command buffers.
            commands.event += 1;
        }
        let is_multiple = number(&call, "count").max(number(&call, "draw_count")) > 1 || name.ends_with("Count");
        if name.starts_with("vkCmdDraw") && is_multiple {
            self.not_seen
                .insert("RenderDoc gives each draw of a multi-draw an event, so later events lie further on".into());
        }
        commands.set_state(name, &call);
        let record = commands.record(name, call);
        commands.records.extend(record);
        Some(())
    }
}

impl CommandBuffer {
    fn set_state(&mut self, name: &str, call: &Value) {
        let bound = self.bound.entry(number(call, "pipeline_bind_point")).or_default();
        match name {
            "vkCmdBindPipeline" => bound.pipeline = number(call, "pipeline"),
            "vkCmdBindShaders" => self.bound.values_mut().for_each(|bound| bound.pipeline = 0),
            "vkCmdBindDescriptorSets" => {
                for (index, set) in (number(call, "first_set") & 0xffff..).zip(list(call, "p_descriptor_sets")) {
                    bound.sets.insert(index, set.as_u64().unwrap_or(0));
                    bound.pushed.retain(|[set, ..], _| *set != index);
                }
            }
            "vkCmdPushDescriptorSet" | "vkCmdPushDescriptorSetWithTemplate" => {
                bound.sets.remove(&number(call, "set"));
                for write in descriptor_writes(call) {
                    let places = (number(write, "dst_array_element") & 0xffff..)
                        .map(|element| [number(call, "set"), number(write, "dst_binding"), element]);
                    bound.pushed.extend(places.zip(written_views(write)));
                }
            }
            "vkCmdBeginQuery" | "vkCmdBeginQueryIndexed" | "vkCmdBeginTransformFeedback" => self.observers += 1,
            "vkCmdEndQuery" | "vkCmdEndQueryIndexed" | "vkCmdEndTransformFeedback" => {
                self.observers = self.observers.saturating_sub(1);
            }
            "vkCmdBeginConditionalRendering" => self.is_conditional = true,
            "vkCmdEndConditionalRendering" => self.is_conditional = false,
            _ => {
                if let Some(&(_, key, bit)) = DYNAMIC_STATES.iter().find(|it| it.0 == name) {
                    self.dynamic_state = self.dynamic_state & !bit | if number(call, key) != 0 { bit } else { 0 };
                }
            }
        }
    }

    /// The record of a command, unless the command only sets state.
    fn record(&self, name: &str, mut call: Value) -> Option<Value> {
        let first_version = match name {
            _ if UNSEEN.iter().any(|it| name.starts_with(it)) => return Some(json!({"call": "unseen", "name": name})),
            _ if name.starts_with("vkCmdDraw") => return Some(self.uses("draws", 0)),
            _ if name.starts_with("vkCmdDispatch") => return Some(self.uses("dispatch", 1)),
            "vkCmdSetRenderingAttachmentLocations" => name,
            _ if ["vkCmdSet", "vkCmdBind", "vkCmdPush"].iter().any(|it| name.starts_with(it)) => return None,
            "vkCmdEndRendering" => "vkCmdEndRenderPass",
            "vkCmdDebugMarkerEnd" => "vkCmdEndDebugUtilsLabel",
            "vkCmdDebugMarkerBegin" => {
                call["p_label_name"] = call["p_marker_name"].take();
                "vkCmdBeginDebugUtilsLabel"
            }
            "vkCmdWaitEvents" => {
                let infos = list(&call, "p_dependency_infos").iter().chain([&call]);
                call["p_image_memory_barriers"] =
                    infos.flat_map(|it| list(it, "p_image_memory_barriers")).cloned().collect();
                "vkCmdPipelineBarrier"
            }
            "vkCmdFillBuffer" | "vkCmdUpdateBuffer" => {
                call["size"] = (number(&call, "size") | number(&call, "fill_size") | number(&call, "data_size")).into();
                name
            }
            _ => name,
        };
        call["call"] = first_version.into();
        call["is_observed"] = self.observers.into();
        call["is_conditional"] = u32::from(self.is_conditional).into();
        Some(call)
    }

    fn uses(&self, name: &str, bind_point: u64) -> Value {
        let nothing = Bound::default();
        let Bound { pipeline, sets, pushed } = self.bound.get(&bind_point).unwrap_or(&nothing);
        // As in the layer, a later element of an array may belong to any later binding.
        let binding = |[_, binding, element]: [u64; 3]| if element == 0 { binding } else { u32::MAX.into() };
        json!({
            "call": name,
            "event": self.event,
            "count": 1,
            "is_observed": self.observers,
            "pipelines": [[pipeline, self.dynamic_state]],
            "sets": Vec::from_iter(sets.iter().map(|(index, set)| [pipeline, index, set])),
            "pushed": Vec::from_iter(pushed.iter().map(|(place, view)| [*pipeline, place[0], binding(*place), *view])),
        })
    }
}

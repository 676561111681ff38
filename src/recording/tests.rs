//! The tracker on records that are written by hand, for what the tests' drivers cannot do, and on damaged ones.

use proptest::{prelude::*, test_runner::TestRunner};
use serde_json::json;

use super::*;
use crate::description::Work;

const VKCUBE: &str = include_str!("../../tests/audit/fixtures/vkcube-1.tlrec");

fn frames_of(records: impl IntoIterator<Item = Value>) -> Result<Vec<FrameDescription>> {
    let (mut tracker, mut frames) = (Tracker::new(0), Vec::new());
    for record in records {
        frames.extend(tracker.feed(record)?);
    }
    Ok([frames, tracker.finish()].concat())
}

fn start() -> Vec<Value> {
    vec![json!({SIGNATURE: 1}), json!({"call": "vkCreateDevice", "pp_enabled_extension_names": ["VK_KHR_swapchain"]})]
}

/// An image, and a command buffer of the same handle that clears it.
fn clearable(handle: u64) -> [Value; 2] {
    let clear = json!({"call": "vkCmdClearColorImage", "image": handle, "p_ranges": [{}]});
    [
        json!({"call": "vkCreateImage", "handle": handle, "format": 37, "extent": {"width": handle}, "size": 64}),
        json!({"call": "commands", "handle": handle, "commands": [clear]}),
    ]
}

fn submit(queue: u64, mut submit: Value, command_buffer: u64) -> Value {
    submit["p_command_buffers"] = json!([command_buffer]);
    json!({"call": "vkQueueSubmit", "queue": queue, "p_submits": [submit]})
}

/// The width of each image that a frame clears, with the queue.
fn cleared(frame: &FrameDescription) -> Vec<(u32, u32)> {
    let clear = |work: &Work| match work {
        Work::Transfer(it) => Some((frame.images[it.into.as_ref()?.resource.image()?.image].size[0], it.origin.queue)),
        _ => None,
    };
    frame.work.iter().filter_map(clear).collect()
}

#[test]
fn a_submission_runs_after_the_later_one_that_it_waits_for() {
    let timeline = json!({"s_type": 1_000_207_002, "semaphore_type": 1});
    let reach = json!([{"semaphore": 9, "value": 1}]);
    let calls = vec![
        json!({"call": "vkCreateSemaphore", "handle": 9, "p_next": timeline}),
        submit(70, json!({"p_wait_semaphore_infos": reach}), 1),
        submit(70, json!({}), 2),
        submit(80, json!({"p_signal_semaphore_infos": reach}), 3),
    ];
    let frames = frames_of([start(), [1, 2, 3].map(clearable).concat(), calls].concat()).unwrap();
    assert_eq!(Vec::from_iter(frames.iter().map(cleared)), [[(3, 1), (1, 0), (2, 0)]]);
}

#[test]
fn waits_end_frames_only_in_a_program_that_never_presents() {
    let step = |handle| vec![submit(70, json!({}), handle), json!({"call": "wait"})];
    let loading = [start(), [1, 2].map(clearable).concat(), step(1), step(2)].concat();
    assert_eq!(Vec::from_iter(frames_of(loading.clone()).unwrap().iter().map(cleared)), [[(1, 0)], [(2, 0)]]);
    let presenting = [loading, vec![json!({"call": "vkQueuePresent"})], step(1)].concat();
    assert_eq!(Vec::from_iter(frames_of(presenting).unwrap().iter().map(cleared)), [[(1, 0), (2, 0)]]);
}

#[test]
fn an_image_under_a_buffer_or_in_exported_memory_is_unseen() {
    let calls = vec![
        json!({"call": "vkAllocateMemory", "handle": 7}),
        json!({"call": "vkAllocateMemory", "handle": 8, "p_next": {"s_type": 1_000_072_002}}),
        json!({"call": "vkBindImageMemory", "image": 1, "memory": 7}),
        json!({"call": "vkBindImageMemory", "image": 2, "memory": 7, "memory_offset": 64}),
        json!({"call": "vkBindImageMemory", "image": 3, "memory": 8}),
        json!({"call": "vkCreateBuffer", "handle": 5, "size": 4}),
        json!({"call": "vkBindBufferMemory", "buffer": 5, "memory": 7, "memory_offset": 64}),
    ];
    let submits = [1, 2, 3].map(|handle| submit(70, json!({}), handle)).into();
    let frames = frames_of([start(), [1, 2, 3].map(clearable).concat(), calls, submits].concat()).unwrap();
    let unseen = Vec::from_iter(frames[0].images.iter().map(|image| image.unseen.as_deref()));
    assert_eq!(unseen, [None, Some("it shares memory with a buffer"), Some("its memory is exported or imported")]);
}

#[test]
fn an_image_that_is_made_anew_in_each_frame_keeps_its_name_and_is_then_forgotten() {
    let end =
        [submit(70, json!({}), 1), json!({"call": "vkDestroyImage", "handle": 1}), json!({"call": "vkQueuePresent"})];
    let frame = [&clearable(1)[..], &end].concat();
    let frames = frames_of([start(), frame.clone(), frame].concat()).unwrap();
    let [first, second] = [0, 1].map(|index| &frames[index].images[0]);
    assert!(first.name == second.name && first.id != second.id);
    assert_eq!([&frames[0].destroyed[..], &frames[1].destroyed], [[first.id], [second.id]]);
}

#[test]
fn a_damaged_recording_is_refused_or_gives_frames_that_can_be_priced() {
    fn numbers<'a>(value: &'a mut Value, found: &mut Vec<&'a mut Value>) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(|it| numbers(it, found)),
            Value::Object(members) => members.values_mut().for_each(|it| numbers(it, found)),
            _ => found.extend(value.is_number().then_some(value)),
        }
    }
    let whole: Value = VKCUBE.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()).collect();
    let extremes = prop::sample::select(vec![0, 1, 2, 31, 124, 130, u32::MAX.into(), u64::MAX]);
    let changes = prop::collection::vec((any::<prop::sample::Index>(), extremes), 1..30);
    let outcome = TestRunner::deterministic().run(&changes, |changes| {
        let (mut records, mut found) = (whole.clone(), Vec::new());
        numbers(&mut records, &mut found);
        changes.into_iter().for_each(|(index, number)| **index.get_mut(&mut found) = number.into());
        for frame in frames_of(records.as_array().unwrap().clone()).unwrap_or_default() {
            prop_assert!(crate::ledger::report(&frame, None).is_ok());
        }
        Ok(())
    });
    outcome.unwrap();
}

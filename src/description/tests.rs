//! Storing a description, and refusing one that is damaged.

use super::{examples::*, *};

#[test]
fn a_description_survives_json() {
    let mut frame = small_deferred();
    frame.buffers.push(BufferDescription { name: "histogram".into(), bytes: 1024 });
    let (reads, writes) =
        (vec![Resource::Image(Subresources::first_of(3))], vec![Resource::Buffer { buffer: 0, bytes: 0..1024 }]);
    let dispatch = Dispatch { name: "metering".into(), reads, writes, ..Default::default() };
    let from = Some(Region { resource: dispatch.reads[0].clone(), extent: Some([4, 4, 1]) });
    frame.work.extend([Work::Dispatch(dispatch), Work::Transfer(Transfer { from, ..Default::default() })]);
    let read: FrameDescription = serde_json::from_str(&serde_json::to_string(&frame).unwrap()).unwrap();
    assert_eq!(read, frame);
    read.check().unwrap();
}

#[test]
fn an_unknown_format_is_not_read() {
    let mut json = serde_json::to_value(small_deferred()).unwrap();
    json["images"][0]["format"] = 987_654.into();
    let error = serde_json::from_value::<FrameDescription>(json).unwrap_err().to_string();
    assert!(error.contains("format 987654 is not known"), "{error}");
}

#[test]
fn a_damaged_description_is_refused_with_its_cause() {
    let lost_buffer = Resource::Buffer { buffer: 0, bytes: 0..4 };
    let cases = [
        (FrameDescription { version: VERSION + 1, ..small_deferred() }, "version"),
        (changed(small_deferred(), |it| it.subpasses.clear()), "no subpass"),
        (changed(small_deferred(), |it| it.subpasses[1].inputs.push(4)), "attachment"),
        (changed(small_deferred(), |it| it.attachments[0].view.layers = 0..2), "layers"),
        (changed(small_deferred(), |it| it.dependencies[0].to = Some(2)), "subpass that it lacks"),
        (changed(small_deferred(), |it| it.subpasses[0].writes.push(lost_buffer)), "buffer 0"),
        (changed(small_deferred(), |it| it.area.size = [u32::MAX; 2]), "larger than any device"),
    ];
    for (frame, cause) in cases {
        let error = frame.check().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

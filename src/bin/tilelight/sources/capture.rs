use super::recording::Sink;
pub fn read(_: &std::path::Path, _: Sink) -> crate::failure::Outcome<tilelight::unstable::audit::Recorded> {
    Err(crate::failure::Failure::Failed("RenderDoc captures cannot be read yet".into()))
}

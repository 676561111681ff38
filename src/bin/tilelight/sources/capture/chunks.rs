//! Reads the calls in RenderDoc's XML one at a time, so that a large capture is never in memory whole.
//!
//! A call becomes JSON shaped as the layer's records are: members are in snake case, the members of a structure that
//! is passed to the call belong to the call, and `handle` is the object that the call makes.

use std::{
    fs::File,
    io::{self, BufRead, BufReader},
    path::Path,
};

use roxmltree::{Document, Node};
use serde_json::{Map, Value};

use super::archive::Archive;

pub struct Chunks {
    xml: BufReader<File>,
    buffers: Option<Archive>,
}

impl Chunks {
    pub fn open(xml: &Path) -> io::Result<Self> {
        Ok(Self { xml: BufReader::new(File::open(xml)?), buffers: Archive::open(&xml.with_extension("")) })
    }

    pub fn next_call(&mut self) -> io::Result<Option<Value>> {
        let (mut chunk, mut bytes) = (String::new(), Vec::new());
        while self.xml.read_until(b'\n', &mut bytes)? > 0 {
            let line = String::from_utf8_lossy(&bytes).into_owned();
            bytes.clear();
            let (text, is_first) = (line.trim(), chunk.is_empty());
            if is_first && text.starts_with("<driver ") && !text.contains(">Vulkan<") {
                return Err(io::Error::other("it is a capture of another API than Vulkan"));
            }
            if !is_first || text.starts_with("<chunk ") {
                // A name may hold control characters, which XML cannot even refer to.
                chunk += &line.replace("&#", "&amp;#");
                if text.ends_with(if is_first { "/>" } else { "</chunk>" }) {
                    return Ok(Some(self.call(Document::parse(&chunk).map_err(io::Error::other)?.root_element())));
                }
            }
        }
        Ok(None)
    }

    fn call(&self, chunk: Node) -> Value {
        let mut call = self.members(chunk);
        for structure in chunk.children().filter(|it| it.has_tag_name("struct")) {
            let members = call.get(&key(structure)).and_then(Value::as_object).cloned().unwrap_or_default();
            members.into_iter().for_each(|(key, value)| _ = call.entry(key).or_insert(value));
        }
        let made = chunk.children().rfind(|it| it.has_tag_name("ResourceId"));
        call.insert("handle".into(), made.map_or(Value::Null, |it| self.value(it)));
        call.insert("call".into(), first_name(chunk.attribute("name").unwrap_or_default()).into());
        call.into()
    }

    fn members(&self, node: Node) -> Map<String, Value> {
        node.children().filter(Node::is_element).map(|member| (key(member), self.value(member))).collect()
    }

    fn value(&self, node: Node) -> Value {
        let text = node.text().unwrap_or_default();
        match node.tag_name().name() {
            "struct" => self.members(node).into(),
            "array" => node.children().filter(Node::is_element).map(|item| self.value(item)).collect(),
            "string" => text.into(),
            "bool" => u32::from(text == "true").into(),
            "buffer" if node.attribute("name") == Some("pCode") => {
                let code = text.parse().ok().and_then(|number| self.buffers.as_ref()?.read(number));
                let digits = code.into_iter().flatten().flat_map(|byte| [byte >> 4, byte & 15]);
                digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect::<String>().into()
            }
            _ => text.parse::<u64>().map(Value::from).or(text.parse::<i64>().map(Value::from)).unwrap_or_default(),
        }
    }
}

/// The name of a call's first version, without an extension's suffix.
fn first_name(name: &str) -> &str {
    ["KHR", "EXT", "AMD", "NV", "2"].iter().fold(name, |name, suffix| name.strip_suffix(suffix).unwrap_or(name))
}

fn key(member: Node) -> String {
    let (mut key, mut follows_lower_case) = (String::new(), false);
    for letter in member.attribute("name").unwrap_or_default().chars().filter(|letter| *letter != ' ') {
        key.extend((letter.is_ascii_uppercase() && follows_lower_case).then_some('_'));
        key.push(letter.to_ascii_lowercase());
        follows_lower_case = letter.is_ascii_lowercase();
    }
    // RenderDoc keeps the spelling of an early draft of Vulkan.
    key.strip_prefix("dest_").map_or(key.clone(), |rest| format!("dst_{rest}"))
}

pub fn number(call: &Value, key: &str) -> u64 {
    call[key].as_u64().unwrap_or(0)
}

pub fn list<'a>(call: &'a Value, key: &str) -> &'a [Value] {
    call[key].as_array().map_or(&[], Vec::as_slice)
}

/// The views of a `VkWriteDescriptorSet`.
pub fn written_views(write: &Value) -> impl Iterator<Item = u64> {
    list(write, "p_image_info").iter().map(|info| number(info, "image_view"))
}

/// The `VkWriteDescriptorSet`s of a call. RenderDoc turns the data of a template into them.
pub fn descriptor_writes(call: &Value) -> impl Iterator<Item = &Value> {
    list(call, "p_descriptor_writes").iter().chain(list(call, "decoded_writes"))
}

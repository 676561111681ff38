//! An audit for the terminal.

use tilelight::{
    report::Traffic,
    unstable::audit::{Finding, Graph, Severity},
};

use super::AuditDocument;
use crate::{
    commands::sections::note,
    terminal::{TextTable, bad, bold, caution, dim, good, heading, plain, units},
};

const WIDTH: usize = 100;

pub fn of(document: &AuditDocument, fps: f64) -> String {
    let AuditDocument { source, device, size, audit, not_counted, .. } = document;
    let frames = units::counted(audit.frames as usize, "frame");
    let title = format!("{}  {frames}, {} on {}\n", bold(plain(source)), units::dimensions(*size), plain(device));
    let moved = audit.graph.bytes();
    let about = format!("{}, modelled for a tiler that merges subpasses, uncompressed", units::bytes(moved));
    let Traffic { gpu_model, read_bytes, write_bytes, .. } = audit.traffic;
    let (read, written) = (units::bytes(read_bytes), units::bytes(write_bytes));
    let rate = audit.traffic.total() as f64 * fps / 1e9;
    let priced = format!("  On {gpu_model}: {read} read and {written} written, or {rate:.2} GB/s at {fps} Hz.\n");
    let unseen: String = audit.not_seen.iter().map(|what| note(&format!("Not seen: {what}."))).collect();
    let uncounted = note(&format!("Not counted: {}.", not_counted.join(", ")));
    let frame = format!("{}{}{priced}{uncounted}{unseen}", heading("Median frame", &about), work(&audit.graph));
    title + &frame + &findings(document, moved)
}

fn work(graph: &Graph) -> TextTable {
    let mut table = TextTable::new(&["", ">event", ">loaded", ">stored", ">sampled", ">transferred", ""]);
    let most = graph.nodes.iter().map(|node| node.bytes).max().unwrap_or(0).max(1);
    let cell = |bytes| if bytes == 0 { String::new() } else { units::bytes(bytes) };
    for (index, node) in graph.nodes.iter().enumerate().filter(|(_, node)| node.bytes > 0 || node.is_render_pass()) {
        let [loaded, stored, sampled] = ["load", "store", "sample"].map(|kind| {
            cell(graph.edges.iter().filter(|it| (it.node, it.kind) == (index, kind)).map(|edge| edge.bytes).sum())
        });
        let transferred = cell(if node.is_render_pass() { 0 } else { node.bytes });
        let name = if node.name.is_empty() { node.kind.into() } else { plain(&node.name) };
        let event = node.event.map(|event| event.to_string()).unwrap_or_default();
        table.row([name, event, loaded, stored, sampled, transferred, units::bar(node.bytes as f64 / most as f64)]);
    }
    table
}

fn findings(AuditDocument { audit, saves_bytes, .. }: &AuditDocument, moved: u64) -> String {
    if audit.findings.is_empty() {
        return format!("\n{}\n", good("No findings."));
    }
    let share = 100.0 * *saves_bytes as f64 / moved.max(1) as f64;
    let total = format!("mending the waste saves {} a frame ({share:.0}%)", units::bytes(*saves_bytes));
    let total = if *saves_bytes > 0 { total } else { "none changes the bytes of the median frame".into() };
    let list: Vec<_> = audit.findings.iter().map(|it| finding(it, audit.frames)).collect();
    heading("Findings", &total) + &list.join("\n")
}

fn finding(finding: &Finding, frames: u64) -> String {
    let severity = match finding.severity {
        Severity::Hazard => bad("hazard"),
        Severity::Waste => caution("waste "),
        Severity::Note => dim("note  "),
    };
    let attachment = finding.attachment.as_ref().map(|name| format!(" › {}", plain(name))).unwrap_or_default();
    let remarks = [
        (finding.saves_bytes > 0).then(|| bold(units::bytes(finding.saves_bytes))),
        finding.event.map(|event| dim(format!("event {event}"))),
        finding.node.is_none().then(|| dim(format!("in {} of {frames} frames, not in the median one", finding.frames))),
        finding.proof.map(|proof| if proof == "proved" { good(proof) } else { caution(proof) }),
    ];
    let remarks: String = remarks.into_iter().flatten().map(|remark| format!("  {remark}")).collect();
    let title = format!("  {severity} {}  {}{attachment}{remarks}\n", bold(finding.rule), plain(&finding.render_pass));
    let trial = finding.proof_reason.as_ref().map(|reason| wrapped(&format!("Trial: {reason}."))).unwrap_or_default();
    title + &wrapped(&finding.evidence) + &trial + &wrapped(&format!("Fix: {}", finding.fix))
}

/// Indented under the finding's rule.
fn wrapped(text: &str) -> String {
    const INDENT: &str = "         ";
    let mut lines: Vec<String> = Vec::new();
    for word in plain(text).split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < WIDTH => *line += &format!(" {word}"),
            _ => lines.push(format!("{INDENT}{word}")),
        }
    }
    lines.join("\n") + "\n"
}

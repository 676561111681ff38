//! Lining up two audits.

use std::collections::BTreeMap;

use tilelight::{report::BandwidthKind, unstable::audit::Severity};

use super::{
    changes::{Change, Changes, Unit, Verdict},
    saved::{SavedAudit, read_and_written},
};

pub fn changes(both: [&SavedAudit; 2]) -> Changes {
    Changes { counts: bytes(both), findings: findings(both), ..Default::default() }
}

/// The bytes of the median frames. They repeat exactly, so any growth counts.
fn bytes(both: [&SavedAudit; 2]) -> Vec<Change> {
    let change = |name, amounts| Change::judge(name, Unit::Bytes, amounts, None, 0.0);
    let kinds =
        BandwidthKind::ALL.iter().map(|kind| change(kind.key(), both.map(|it| it.bandwidth[kind.key()].as_f64())));
    let transfers = both.map(|it| read_and_written(&it.traffic["kinds"]["transfers"]));
    kinds.chain([change("transfers", transfers)]).collect()
}

/// Hazards and waste, with the bytes that mending them saves. A new one is a regression even if it saves nothing.
fn findings(both: [&SavedAudit; 2]) -> Vec<Change> {
    let mut lined_up: BTreeMap<String, [Option<f64>; 2]> = BTreeMap::new();
    for (side, audit) in both.into_iter().enumerate() {
        for finding in audit.findings.iter().filter(|finding| finding.severity > Severity::Note) {
            let attachment = finding.attachment.as_ref().map(|name| format!(" › {name}")).unwrap_or_default();
            let name = format!("{} in {}{attachment}", finding.rule, finding.render_pass);
            *lined_up.entry(name).or_default()[side].get_or_insert(0.0) += finding.saves_bytes as f64;
        }
    }
    let change = |(name, amounts): (String, [Option<f64>; 2])| {
        let change = Change::judge(&name, Unit::Bytes, amounts, None, 0.0);
        match amounts {
            [None, _] => Change { verdict: Verdict::Regressed, ..change },
            [_, None] => Change { verdict: Verdict::Improved, ..change },
            _ => change,
        }
    };
    lined_up.into_iter().map(change).collect()
}

//! The table of what each driver does that cannot be queried, with the source of each row.

use super::rules::{self, Rules};
use crate::{config::GpuModel, description::RenderPassApi};

#[derive(Debug, Clone, Copy)]
pub struct DriverFacts {
    pub name: &'static str,
    /// Whether it renders into tile memory. Lazily allocated memory does not tell: several tilers have none.
    pub is_tiler: bool,
    /// The family whose traffic is nearest to its own. `None` for a software driver and for an unknown one.
    pub model: Option<GpuModel>,
    /// What it does with the subpasses of a `VkRenderPass`.
    pub subpasses: Merging,
    /// What it does with by-region barriers under dynamic rendering.
    pub local_read: Merging,
    /// With fewer draws than this, a render pass is drawn straight into memory.
    pub least_draws_on_tile: u32,
    /// Whether a subpass of one sample stays on the tile after multisampled ones.
    pub merges_across_sample_counts: bool,
    /// Whether a lazily allocated attachment loses its contents from one subpass to the next.
    pub loses_lazy_contents: bool,
    /// Whether its resolve of depth leaves out every layer but the first.
    pub resolves_one_depth_layer: bool,
    /// Major versions below this one mix up the views of a multiview draw.
    pub mixes_up_views_before: u32,
    pub source: &'static str,
}

#[derive(Debug, Clone, Copy)]
pub enum Merging {
    ByRules(Rules),
    /// With the reason.
    Never(&'static str),
    /// With the reason.
    Unknown(&'static str),
}

const fn tiler(name: &'static str, subpasses: Merging, local_read: Merging, source: &'static str) -> DriverFacts {
    DriverFacts {
        name,
        is_tiler: true,
        model: None,
        subpasses,
        local_read,
        least_draws_on_tile: 0,
        merges_across_sample_counts: false,
        loses_lazy_contents: false,
        resolves_one_depth_layer: false,
        mixes_up_views_before: 0,
        source,
    }
}

const fn without_tiles(name: &'static str, source: &'static str) -> DriverFacts {
    const NO_TILES: Merging = Merging::Never("it has no tile memory, so every attachment is kept in memory");
    DriverFacts { is_tiler: false, ..tiler(name, NO_TILES, NO_TILES, source) }
}

const UNPUBLISHED: Merging = Merging::Unknown("its vendor's rules are for subpasses, and none is known for local read");
const UNSEEN: Merging = Merging::Unknown("the version that was examined has no local read");
const ENDS_AT_BARRIERS: Merging = Merging::Never("it ends its pass over the tiles at every barrier and subpass");
const NOT_IN_TABLE: Merging = Merging::Unknown("nothing is known of this driver");
const SOFTWARE: &str = "it rasterizes on the CPU";

const TURNIP: DriverFacts = DriverFacts {
    model: Some(GpuModel::Adreno),
    least_draws_on_tile: 5,
    merges_across_sample_counts: true,
    ..tiler(
        "Turnip",
        Merging::ByRules(rules::BY_REGION),
        Merging::ByRules(rules::BY_REGION),
        "Mesa 26.1.6: its render pass traces, and tu_autotune.cc. On a GPU it may draw a light render pass in memory",
    )
};

const PANVK: DriverFacts = tiler(
    "PanVK",
    Merging::Never("it runs a fragment job for each subpass"),
    Merging::ByRules(rules::BY_REGION),
    "Mesa 26.1.6: the fragment jobs in its command stream for Mali-G610",
);

const MOLTENVK: DriverFacts = DriverFacts {
    model: Some(GpuModel::Apple),
    loses_lazy_contents: true,
    ..tiler(
        "MoltenVK",
        Merging::Never("it ends its Metal encoder at each subpass"),
        Merging::Unknown("its local read has not been examined"),
        "its source; it has not been run",
    )
};

/// `ImageView::resolveDepthStencil` in its source marks several layers as not implemented.
const SWIFTSHADER: DriverFacts =
    DriverFacts { resolves_one_depth_layer: true, ..without_tiles("SwiftShader", SOFTWARE) };

const fn of_family(model: GpuModel, facts: DriverFacts) -> DriverFacts {
    DriverFacts { model: Some(model), ..facts }
}

const fn immediate(name: &'static str) -> DriverFacts {
    of_family(GpuModel::Immediate, without_tiles(name, "its GPUs are immediate-mode renderers"))
}

const ARM: DriverFacts = of_family(
    GpuModel::Mali,
    tiler("Arm", Merging::ByRules(rules::MALI), UNPUBLISHED, "Arm's published rules; it has not been run"),
);

const QUALCOMM: DriverFacts = of_family(
    GpuModel::Adreno,
    tiler("Qualcomm", Merging::ByRules(rules::ADRENO), UNPUBLISHED, "Qualcomm's published rules; it has not been run"),
);

const IMAGINATION: DriverFacts = of_family(
    GpuModel::PowerVr,
    tiler(
        "Imagination",
        Merging::ByRules(rules::POWERVR),
        UNPUBLISHED,
        "Imagination's published budgets, and the rules of its Mesa driver; it has not been run",
    ),
);

/// Like Adreno, its GPU shades positions for binning, and whole vertices again in each tile.
const V3DV: DriverFacts = of_family(
    GpuModel::Adreno,
    tiler("V3DV", Merging::ByRules(rules::V3DV), UNSEEN, "Mesa 26.1.6: cmd_buffer_can_merge_subpass"),
);

const MESA_POWERVR: DriverFacts = of_family(
    GpuModel::PowerVr,
    tiler("Mesa PowerVR", Merging::ByRules(rules::MESA_POWERVR), UNSEEN, "Mesa 26.1.6: pvr_can_combine_with_render"),
);

const fn mesa_on_apple(name: &'static str) -> DriverFacts {
    of_family(GpuModel::Apple, tiler(name, ENDS_AT_BARRIERS, ENDS_AT_BARRIERS, "Mesa 26.1.6: its pipeline barriers"))
}

/// By `VkDriverId`. The numbers are written out, since ash lacks names for the latest.
const TABLE: &[(i32, DriverFacts)] = &[
    (1, immediate("AMD")),
    (2, immediate("AMDVLK")),
    (3, immediate("RADV")),
    (4, immediate("NVIDIA")),
    (5, immediate("Intel")),
    (6, immediate("ANV")),
    (7, IMAGINATION),
    (8, QUALCOMM),
    (9, ARM),
    (10, SWIFTSHADER),
    (13, DriverFacts { mixes_up_views_before: 26, ..without_tiles("lavapipe", SOFTWARE) }),
    (14, MOLTENVK),
    (18, TURNIP),
    (19, V3DV),
    (20, of_family(GpuModel::Mali, PANVK)),
    (24, immediate("NVK")),
    (25, MESA_POWERVR),
    (26, mesa_on_apple("Honeykrisp")),
    (28, mesa_on_apple("KosmicKrisp")),
];

impl DriverFacts {
    /// For a driver that is not in the table, lazily allocated memory is the only sign of a tiler that there is.
    pub fn of(driver_id: i32, has_lazy_memory: bool) -> Self {
        let unknown = tiler("an unknown driver", NOT_IN_TABLE, NOT_IN_TABLE, "whether it has lazily allocated memory");
        let known = TABLE.iter().find(|(id, _)| *id == driver_id).map(|(_, facts)| *facts);
        known.unwrap_or(DriverFacts { is_tiler: has_lazy_memory, ..unknown })
    }

    /// The driver that most devices of a family have.
    pub fn typical_of(model: GpuModel) -> Self {
        match model {
            GpuModel::Auto | GpuModel::Mali => ARM,
            GpuModel::Adreno => QUALCOMM,
            GpuModel::PowerVr => IMAGINATION,
            GpuModel::Apple => MOLTENVK,
            GpuModel::Immediate => immediate("a desktop driver"),
        }
    }

    pub fn merging(&self, api: RenderPassApi) -> Merging {
        match api {
            RenderPassApi::Subpasses => self.subpasses,
            RenderPassApi::Dynamic => self.local_read,
        }
    }

    /// Whether only dynamic rendering keeps a G-buffer on its tile.
    pub fn needs_local_read(&self) -> bool {
        matches!((self.subpasses, self.local_read), (Merging::Never(_), Merging::ByRules(_)))
    }
}

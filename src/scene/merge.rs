//! Merging meshes that share textures into one draw.

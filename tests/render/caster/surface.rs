//! What a material and a mesh's attributes come to at one point, by glTF's rules.

use tilelight::{
    Scene,
    glam::{DVec2, DVec3, DVec4, Vec4, dvec3},
    scene::{AlphaMode, Handle, Instance, Material, TextureSlot},
};

use super::{
    geometry::{Hit, Ray},
    texture,
};

/// The least roughness that [`Material::roughness`] promises to keep.
const MIN_ROUGHNESS: f64 = 0.045;

/// One point that a ray met. Vectors are in world space.
#[derive(Debug, Clone)]
pub struct Surface {
    pub instance: Handle<Instance>,
    /// The material whose factors apply here.
    pub material: Handle<Material>,
    /// Along the view axis.
    pub distance: f64,
    pub position: DVec3,
    pub normal: DVec3,
    pub to_eye: DVec3,
    pub color: DVec3,
    pub opacity: f64,
    pub metallic: f64,
    pub roughness: f64,
    pub emission: DVec3,
    pub unlit: bool,
    face_normal: DVec3,
}

impl Surface {
    /// `None` where the material is cut away.
    pub(super) fn at(scene: &Scene, ray: &Ray, hit: &Hit) -> Option<Self> {
        let (triangle, mesh, modes) = (hit.triangle, hit.triangle.mesh, hit.triangle.material);
        let read = |slot: TextureSlot| {
            let uv = interpolate(hit, &mesh.uvs[slot.uv_set as usize], |uv| uv.extend(0.0).extend(0.0));
            texture::sample(scene, &slot, uv.map_or(DVec2::ZERO, |uv| uv.truncate().truncate()))
        };
        let factor = |slot: Option<TextureSlot>| slot.map_or(DVec4::ONE, read);

        let of_vertex = mesh.materials.get(triangle.vertices[0]).copied();
        let of_mask = modes.mask.filter(|mask| read(mask.texture).x > 0.5).map(|mask| mask.other);
        let material = of_mask.or(of_vertex).unwrap_or(triangle.instance.material);
        let factors = scene.get(material).unwrap();

        let tint = interpolate(hit, &mesh.colors, |color| color).unwrap_or(DVec4::ONE);
        let color = factors.base_color.as_dvec4() * factor(modes.base_color_texture) * tint;
        if matches!(modes.alpha, AlphaMode::Mask(cutoff) if color.w < cutoff.into()) {
            return None;
        }
        let finish = factor(modes.metallic_roughness_texture);
        let scale = f64::from(factors.normal_scale);
        let bump = modes.normal_texture.map(|slot| (2.0 * read(slot).truncate() - 1.0) * dvec3(scale, scale, 1.0));
        Some(Self {
            instance: triangle.handle,
            material,
            distance: hit.distance,
            position: ray.origin + hit.distance * ray.direction,
            normal: shading_normal(hit, bump) * if hit.is_front { 1.0 } else { -1.0 },
            to_eye: -ray.direction.normalize(),
            color: color.truncate(),
            opacity: if modes.alpha == AlphaMode::Blend { color.w } else { 1.0 },
            metallic: f64::from(factors.metallic) * finish.z,
            roughness: (f64::from(factors.roughness) * finish.y).max(MIN_ROUGHNESS),
            emission: factors.emissive.as_dvec3() * factor(modes.emissive_texture).truncate(),
            unlit: factors.unlit,
            face_normal: triangle.normal,
        })
    }

    /// Whether no silhouette or crease lies between this point and one near it.
    pub(super) fn continues_into(&self, other: &Self) -> bool {
        let is_smooth = self.face_normal.dot(other.face_normal) > 0.9;
        (self.instance, self.material) == (other.instance, other.material) && is_smooth
    }
}

/// `None` if the mesh lacks the attribute.
fn interpolate<T: Copy>(hit: &Hit, attribute: &[T], widen: impl Fn(T) -> Vec4) -> Option<DVec4> {
    let share = |corner: usize| widen(attribute[hit.triangle.vertices[corner]]).as_dvec4() * hit.weights[corner];
    (!attribute.is_empty()).then(|| share(0) + share(1) + share(2))
}

/// The front's normal, turned by a normal map's tangent-space `bump`.
fn shading_normal(hit: &Hit, bump: Option<DVec3>) -> DVec3 {
    let (mesh, linear) = (hit.triangle.mesh, hit.triangle.instance.world_from_object.matrix3);
    let normal = interpolate(hit, &mesh.normals, |normal| normal.extend(0.0))
        .map_or(hit.triangle.normal, |normal| (linear.inverse().transpose() * normal.truncate()).normalize());
    let Some(bump) = bump else { return normal };
    let given = interpolate(hit, &mesh.tangents, |tangent| tangent).expect("the caster's normal maps need tangents");
    let tangent = (linear * given.truncate()).reject_from(normal).normalize();
    let bitangent = normal.cross(tangent) * given.w.signum() * linear.determinant().signum();
    (bump.x * tangent + bump.y * bitangent + bump.z * normal).normalize()
}

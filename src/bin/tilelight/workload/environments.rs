//! A cache of panoramas, since reading and filtering one is slow and a comparison switches between them often.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    sync::Arc,
};

use tilelight::{Config, Result, Scene, files, scene::Environment};

use crate::{relay, terminal};

pub struct Environments {
    of_scene: Option<Arc<Environment>>,
    from_files: HashMap<PathBuf, Arc<Environment>>,
}

impl Environments {
    pub fn of(scene: &Scene) -> Self {
        Self { of_scene: scene.environment().cloned(), from_files: HashMap::new() }
    }

    /// The panorama that `config` names, or else the one that the scene came with.
    pub fn named_by(&mut self, config: &Config) -> Result<Option<Arc<Environment>>> {
        let Some(path) = &config.environment else { return Ok(self.of_scene.clone()) };
        if !self.from_files.contains_key(path) {
            let environment = relay::reading(path, |file| {
                let (environment, warnings) = files::load_environment_with_warnings(file)?;
                let [file, name] = [file, path].map(Path::to_string_lossy);
                warnings.iter().for_each(|warning| terminal::warn(warning.replacen(&*file, &name, 1)));
                Ok(environment)
            })?;
            self.from_files.insert(path.clone(), Arc::new(environment));
        }
        Ok(self.from_files.get(path).cloned())
    }
}

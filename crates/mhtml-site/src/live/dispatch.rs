//! Decides what answers a request: a file, a page, or what another page emits.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use http::StatusCode;
use mhtml_eval::{Call, Result};
use mhtml_stdlib::web::{self, Emission, Outlet};

use super::emitters::{Body, Examined};
use super::responder::{Reply, Responder};
use crate::configuration::Configuration;
use crate::routes::{OutputPath, Route, SourceFile};
use crate::steps;

/// Takes from a page only what may answer one request.
struct Wanted {
    configuration: Arc<Configuration>,
    paths: Vec<String>,
    found: Vec<(OutputPath, Body)>,
}

/// A file that a page has emitted, after the path of that page.
type Emitted<'e> = (&'e str, OutputPath, Body);

impl Responder<'_> {
    /// The response. If this fails, another responder can [refuse](Self::refuse) the request.
    pub fn answer(&mut self) -> Result<Reply> {
        let found = match self.begin()? {
            None => self.find()?,
            reply => reply,
        };
        let mut reply = found.map_or_else(|| self.error(StatusCode::NOT_FOUND), Ok)?;
        reply.headers_mut().extend(web::personal_headers(&mut self.session)?);
        Ok(reply)
    }

    fn find(&mut self) -> Result<Option<Reply>> {
        let url_path = self.uri.path();
        match self.router.find(url_path)? {
            Some(route) => self.follow(&route),
            None if self.router.is_near_root(url_path) => self.redirect_to("/").map(Some),
            None => match self.router.find_with_parameters(url_path)? {
                // A page that is emitted comes first, but it takes no form.
                Some(route) if !self.method.is_safe() => self.follow(&route),
                route => self.emitted_or(route.as_ref()),
            },
        }
    }

    /// What a build would write for the URL, if a page emits that. If not, the `other` route answers.
    /// A page that fails might have emitted it, so it is not said to be missing then.
    fn emitted_or(&mut self, other: Option<&Route>) -> Result<Option<Reply>> {
        let Some((web_path, paths)) = &self.router.output_paths(self.uri.path()) else {
            return other.map_or(Ok(None), |route| self.follow(route));
        };
        let emitters = self.site.emitters(&self.prefix()?, self.arrival);
        let (mut found, mut to_run, mut is_used) = self.look_up(&emitters.emitting, paths)?;
        // The nearest page runs first. One in another folder runs only if no route is waiting.
        let nearness = |page: &SourceFile| {
            let folder = page.path.trim_end_matches(|it| it != '/');
            web_path[1..].starts_with(folder).then_some(folder.len())
        };
        to_run.retain(|page| other.is_none() || nearness(page).is_some());
        to_run.sort_by_key(|page| nearness(page));
        let mut failure = None;
        while found.is_empty() {
            // Nothing that one page has done may show in the next.
            if std::mem::replace(&mut is_used, true)
                && let Some(reply) = self.restart()?
            {
                return Ok(Some(reply));
            }
            let Some(page) = to_run.pop() else {
                let missing = failure.map_or(Ok(None), Err);
                return other.map_or(missing, |route| self.follow(route));
            };
            match self.emit(page, paths) {
                Ok(Some(emitted)) => found = emitted,
                Ok(None) if nearness(page).is_some() => {
                    return self.respond(StatusCode::OK).map(Some);
                }
                Ok(None) => {}
                Err(error) => failure = failure.or(Some(error)),
            }
        }
        found.sort_by_key(|(_, output, _)| paths.iter().position(|it| *it == output.path));
        let (source, output, body) = found.remove(0);
        if let Some((other, second, _)) = found.first().filter(|it| it.1.path == output.path) {
            return Err(second.collision(other, (source, &output)));
        } else if output.path == format!("{}/index.html", &web_path[1..]) {
            return self.redirect_to(&format!("{web_path}/")).map(Some);
        }
        self.file(&output.path, body).map(Some)
    }

    /// What has been kept at `paths`, the pages that have to be run for this request, and whether the
    /// session has been given its form. A step of the configuration may prepare anything for a page.
    fn look_up<'e>(
        &mut self,
        pages: &'e [Arc<Examined>],
        paths: &[String],
    ) -> Result<(Vec<Emitted<'e>>, Vec<&'e SourceFile>, bool)> {
        let (mut found, mut to_run, mut has_form) = (Vec::new(), Vec::new(), false);
        for Examined { source, kept, misses, .. } in pages.iter().map(Arc::as_ref) {
            let misses = misses.as_ref().filter(|_| !self.site.configuration.rules.has_steps);
            if misses.is_some() && !std::mem::replace(&mut has_form, true) {
                self.set_variables()?;
                self.request.read_form(&mut self.session)?;
            }
            let are_unset = |call: &mut Call<'_>| {
                Ok(misses.into_iter().flatten().all(|it| call.variable(it).is_none()))
            };
            if misses.is_none() || !steps::get(&mut self.session, are_unset)? {
                to_run.push(source);
                continue;
            }
            for path in paths {
                let from = kept[kept.partition_point(|it| it.0.path < *path)..].iter();
                let files = from.take_while(|it| it.0.path == *path).cloned();
                found.extend(files.map(|(output, body)| (&*source.path, output, body)));
            }
        }
        Ok((found, to_run, has_form))
    }

    /// Runs a page, and of its bodies only those at `paths`. There is no list if a step ends the request.
    fn emit<'e>(
        &mut self,
        page: &'e SourceFile,
        paths: &[String],
    ) -> Result<Option<Vec<Emitted<'e>>>> {
        let route = self.router.file(format!("/{}", page.path))?;
        let route = route.filter(|it| self.site.may_run(it).unwrap_or(false));
        let Some(route) = route else { return Ok(Some(Vec::new())) };
        let configuration = self.site.configuration.clone();
        let wanted =
            Rc::new(RefCell::new(Wanted { configuration, paths: paths.into(), found: Vec::new() }));
        web::emit_into(&mut self.session, wanted.clone())?;
        if self.ends_before_page(&route)? {
            return Ok(None);
        }
        self.run(&route, |_| Ok(()))?;
        let found = std::mem::take(&mut wanted.borrow_mut().found);
        Ok(Some(found.into_iter().map(|(output, body)| (&*page.path, output, body)).collect()))
    }
}

impl Outlet for Wanted {
    fn wants(&mut self, _: &Call<'_>, path: &str, _: bool) -> bool {
        self.paths.iter().any(|it| it == path)
    }

    fn take(&mut self, mut emission: Emission<'_, '_>) -> Result<()> {
        emission.file.iter().try_for_each(|it| self.configuration.check_copy(it))?;
        self.found.push((OutputPath::of(&emission), Body::of(&mut emission)?));
        Ok(())
    }
}

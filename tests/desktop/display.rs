//! An X server of a test's own, and the things that a window manager or file manager would do on it.

use std::{
    io::{BufRead, BufReader},
    path::Path,
    process::{Child, Command, Stdio},
    time::{Duration, Instant},
};

use image::RgbaImage;
use x11rb::{
    CURRENT_TIME,
    connection::Connection,
    protocol::{Event, xproto::*},
    rust_connection::RustConnection,
    wrapper::ConnectionExt as _,
};

/// Only a failure waits this long.
pub const PATIENCE: Duration = Duration::from_secs(90);

/// Tries until there is an answer.
#[track_caller]
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(answer) = attempt() {
            return answer;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(40));
    }
}

pub struct Display {
    pub name: String,
    connection: RustConnection,
    root: Window,
    /// Never shown. It owns the selections.
    own_window: Window,
    server: Child,
}

impl Display {
    pub fn start() -> Self {
        // The server takes a free number and prints it, and ends when its last client has gone.
        let mut server = Command::new("Xvfb")
            .args("-displayfd 1 -screen 0 1280x900x24 -nolisten tcp -terminate".split(' '))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("Xvfb starts: run tools/setup test");
        let number = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let name = format!(":{number}");
        let (connection, screen) = RustConnection::connect(Some(&name)).unwrap();
        let root = connection.setup().roots[screen].root;
        let (own_window, class) = (connection.generate_id().unwrap(), WindowClass::INPUT_ONLY);
        connection.create_window(0, own_window, root, 0, 0, 1, 1, 0, class, 0, &Default::default()).unwrap();
        Self { name, connection, root, own_window, server }
    }

    /// Sends real key presses and pointer movements.
    pub fn xdotool(&self, arguments: &str) {
        let output = Command::new("xdotool").args(arguments.split_whitespace()).env("DISPLAY", &self.name).output();
        assert!(output.as_ref().is_ok_and(|it| it.status.success()), "xdotool {arguments}: {output:?}");
    }

    /// The one window that is showing.
    pub fn window(&self) -> Option<Window> {
        let is_shown = |window: &Window| {
            let attributes = self.connection.get_window_attributes(*window).unwrap().reply();
            attributes.is_ok_and(|attributes| attributes.map_state == MapState::VIEWABLE)
        };
        self.connection.query_tree(self.root).unwrap().reply().unwrap().children.into_iter().find(is_shown)
    }

    pub fn picture(&self, window: Window) -> Option<RgbaImage> {
        let GetGeometryReply { width, height, .. } = self.connection.get_geometry(window).ok()?.reply().ok()?;
        let image =
            self.connection.get_image(ImageFormat::Z_PIXMAP, window, 0, 0, width, height, !0).ok()?.reply().ok()?;
        let rgba = image.data.chunks(4).flat_map(|bgr| [bgr[2], bgr[1], bgr[0], 255]).collect();
        RgbaImage::from_raw(width.into(), height.into(), rgba)
    }

    /// Changes the scale of the desktop, which is 1 at 96, by the XSETTINGS protocol.
    pub fn set_dpi(&self, dpi: u32) {
        // Little-endian, serial 0, one setting; an integer with a name of 7 bytes; its serial and value.
        let words = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
        let table = [words(&[0, 0, 1, 7 << 16]), b"Xft/DPI\0".into(), words(&[0, dpi * 1024])].concat();
        let name = self.atom("_XSETTINGS_SETTINGS");
        self.connection.change_property8(PropMode::REPLACE, self.own_window, name, name, &table).unwrap();
        self.connection.set_selection_owner(self.own_window, self.atom("_XSETTINGS_S0"), CURRENT_TIME).unwrap();
        self.connection.sync().unwrap();
    }

    /// Presses the close button.
    pub fn close(&self, window: Window) {
        self.send(window, "WM_PROTOCOLS", [self.atom("WM_DELETE_WINDOW"), 0, 0, 0, 0]);
    }

    /// Drags a file onto a window by the XDND protocol.
    pub fn drop_file(&self, window: Window, path: &Path) {
        let x = &self.connection;
        let (source, uris) = (self.own_window, self.atom("text/uri-list"));
        x.set_selection_owner(source, self.atom("XdndSelection"), CURRENT_TIME).unwrap();
        self.send(window, "XdndEnter", [source, 5 << 24, uris, 0, 0]);
        self.send(window, "XdndPosition", [source, 0, 0, CURRENT_TIME, self.atom("XdndActionCopy")]);
        let SelectionRequestEvent { time, requestor, selection, target, property, .. } =
            eventually("the window to ask for the file's name", || match x.poll_for_event().unwrap() {
                Some(Event::SelectionRequest(request)) => Some(request),
                _ => None,
            });
        let uri = format!("file://{}\r\n", path.display());
        x.change_property8(PropMode::REPLACE, requestor, property, uris, uri.as_bytes()).unwrap();
        let response_type = SELECTION_NOTIFY_EVENT;
        let answer = SelectionNotifyEvent { response_type, sequence: 0, time, requestor, selection, target, property };
        x.send_event(false, requestor, EventMask::NO_EVENT, answer).unwrap();
        self.send(window, "XdndDrop", [source, 0, CURRENT_TIME, 0, 0]);
    }

    fn send(&self, window: Window, kind: &str, data: [u32; 5]) {
        let message = ClientMessageEvent::new(32, window, self.atom(kind), data);
        self.connection.send_event(false, window, EventMask::NO_EVENT, message).unwrap();
        self.connection.sync().unwrap();
    }

    fn atom(&self, name: &str) -> Atom {
        self.connection.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        // Leaving lets the server remove its socket, which killing it would not.
        _ = self.connection.kill_client(self.own_window).map(drop).and_then(|()| self.connection.flush());
        _ = self.server.wait();
    }
}

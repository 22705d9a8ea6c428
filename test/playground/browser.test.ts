// One file, so that all of these share one browser and one server. They drive the built site.
import "./browser/first-sight.js";
import "./browser/loading.js";
import "./browser/editing.js";
import "./browser/views.js";
import "./browser/dispatching.js";
import "./browser/taking-away.js";
import "./browser/safety.js";
import "./browser/access.js";

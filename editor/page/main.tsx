import "@xyflow/react/dist/style.css";
import "./page.css";
import "./canvas/canvas.css";
import { createRoot } from "react-dom/client";
import type { Setup } from "../server/protocol.js";
import { Page } from "./page.js";
import { ask } from "./server.js";

const root = createRoot(document.getElementById("page") as HTMLElement);
ask<Setup>("setup", {}).then(
  (setup) => root.render(<Page setup={setup} />),
  (error) => root.render(<p role="alert">{String(error.message)}</p>),
);

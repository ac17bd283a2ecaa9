import "@xyflow/react/dist/style.css";
import "./page.css";
import { createRoot } from "react-dom/client";
import type { Session } from "../cli/editor/protocol.js";
import { Page } from "./page.js";
import { ask } from "./server.js";

const root = createRoot(document.getElementById("page") as HTMLElement);
ask<Session>("session", {}).then(
  (session) => root.render(<Page session={session} />),
  (error) => root.render(<p role="alert">{String(error.message)}</p>),
);

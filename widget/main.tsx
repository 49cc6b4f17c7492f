import { render } from "preact";
import { App } from "./app.tsx";
import { connectHost } from "./host/index.ts";

connectHost();
render(<App />, document.body);

import { render } from "preact";
import { Playground } from "./playground.tsx";
import { connectServer } from "./server.ts";

try {
  render(<Playground server={await connectServer()} />, document.body);
} catch (error) {
  render(
    <p role="alert">
      The playground could not reach Tableside ({String(error)}). Check that it is still running,
      and that ALLOWED_ORIGINS, if set, includes {location.origin}.
    </p>,
    document.body,
  );
}

import { conformance } from "./mod.ts";
import { subjectsOf } from "./subjects.ts";

for (const subject of subjectsOf("sqlite")) {
  conformance(subject);
  conformance({ ...subject, label: "sqlite worker", options: { isolated: true } });
}

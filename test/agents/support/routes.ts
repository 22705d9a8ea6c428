import { newGateway, newMachine } from "./machine.js";

const throughGateway = (args) => async (served, own) => {
  const gateway = await newGateway(served, args);
  return { machine: newMachine(own), target: ["--url", gateway.url], gateway };
};

const SETUPS = {
  "the Node gateway": throughGateway([]),
  "the edge gateway": throughGateway(["--edge"]),
  "the local hook": (served, own) => {
    const machine = newMachine({ ...served, ...own });
    return { machine, target: machine.loadFlags };
  },
};

/** The ways in which an agent can reach skillrig. */
export const ROUTES = Object.keys(SETUPS);

/**
 * A machine whose agent is connected by one of the `ROUTES`. skillrig loads the files in `served`, whose names start
 * with `skills/`. The files in `own` are only on the agent's machine. `flags` are for `connect`.
 */
export async function connectedMachine(agent, route, { served, own = {}, flags = [] }) {
  const { machine, target, gateway } = await SETUPS[route](served, own);
  await machine.connect(agent, [...target, ...flags]);
  return Object.assign(machine, { gateway });
}

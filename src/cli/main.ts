#!/usr/bin/env node
import { load } from "./bundle.ts";

load("./bundled-command.cjs");

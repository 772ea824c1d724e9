import { LinksController } from './links.controller.js';
import { InterpreterRequestReader } from './interpreter-request.reader.js';
import { PresentPatientsReader } from './present-patients.reader.js';
import { WallReader } from './wall.reader.js';
import { WardCommands } from './ward.commands.js';
import { WardController } from './ward.controller.js';
import { WardReader } from './ward.reader.js';

export const controllers = [LinksController, WardController];
export const providers = [InterpreterRequestReader, PresentPatientsReader, WallReader, WardCommands, WardReader];

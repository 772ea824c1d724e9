import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Controller, Get, NotFoundException, Req } from '@nestjs/common';
import type { OpenAPIObject } from '@nestjs/swagger';
import type { Request } from 'express';
import { ApiError } from '../http/api-error.js';
import { OpenApiDocument } from '../http/openapi-document.js';
import { OutsideApi } from '../http/route-decorator.js';

export const PAGES_DIRECTORY = fileURLToPath(import.meta.resolve('#compiled/services/console/public'));

@OutsideApi()
@Controller()
export class PagesController {
  constructor(private readonly openApi: OpenApiDocument) {}

  @Get('api/openapi.json')
  getOpenApiDocument(): Promise<OpenAPIObject> {
    return this.openApi.get();
  }

  /** The browser application does its own routing, so every other path gets index.html. */
  @Get('{*path}')
  async serveApplication(@Req() request: Request): Promise<string> {
    if (/^\/(api|assets|calendar|health)(\/|$)|^\/[^/]+\.\w+$/i.test(request.path)) throw new NotFoundException();
    return readFile(join(PAGES_DIRECTORY, 'index.html'), 'utf8').catch(() => {
      throw new ApiError('unavailable', 'The pages are not built. Run "npm run build".');
    });
  }
}

import type { Protocol } from 'puppeteer-core';
import type { FetchResponse } from '../../media/fetch/fetcher.js';
import type { Limits } from '../../problems/limits.js';

export interface Viewport {
  width: number;
  height: number;
  deviceScaleFactor: number;
}

export interface PrintSettings {
  request: Protocol.Page.PrintToPDFRequest;
  /** Markup to put after the page's own. */
  style: string;
}

export interface PhotoSettings {
  format: 'png' | 'jpeg' | 'webp';
  quality: number;
  scale: number;
  /** Of the picture, in pixels. */
  width?: number;
  height?: number;
  fullPage: boolean;
  transparent: boolean;
}

/** One page through Chromium. */
export interface ChromiumJob {
  html: string;
  output: { print: PrintSettings } | { photo: PhotoSettings };
  viewport?: Viewport;
  limits: Limits;
  /** Answers each request of the page. Undefined refuses it. */
  fetch(url: string): Promise<FetchResponse | undefined>;
}

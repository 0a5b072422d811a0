import type { Task } from '../system/task';
import { type Compression, compressionForName } from './compression';
import { decompressingFeed } from './decompress';
import type { Feed } from './feed';
import type { Source } from './source';

export function gunzipFeed(name: string, packed: Source, task: Task): Feed {
  return decompressingFeed(compressionForName('.gz') as Compression, name, packed, task);
}

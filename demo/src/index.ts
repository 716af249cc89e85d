import { start } from './app/main';

start();
